// Package lastseenbeam builds and merges sketches in Apache Beam pipelines.
//
// Each transform is a Beam combiner whose accumulator travels as a blob, so
// workers reduce their rows to sketches before the shuffle. The results are the
// bytes that the SQL functions give for the same rows.
//
// The transforms return an error for wrong settings or a wrong element type,
// before the pipeline runs. As with any Beam combiner, no rows give no output.
package lastseenbeam
