//go:build cgo

package duckdb

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var (
	cases     = flag.Int("cases", 400, "how many questions to ask")
	firstSeed = flag.Uint64("seed", 1, "the first table's seed")
)

const questionsPerTable = 8

type verdicts struct{ agreed, refused, different int }

// TestJudge writes seeded tables in many ways, and asks both programs about them.
func TestJudge(t *testing.T) {
	db := openDuck(t)
	db.exec("SET threads = 1")
	folder := workFolder(t)
	var v verdicts
	for seed := *firstSeed; v.agreed+v.refused+v.different < *cases; seed++ {
		path := filepath.Join(folder, fmt.Sprint("table", seed))
		if err := os.RemoveAll(path); err != nil {
			t.Fatal(err)
		}
		v.judgeTable(db, seed, path)
	}
	t.Logf("agreed %d, refused %d, different %d", v.agreed, v.refused, v.different)
	if v.refused > *cases/25 {
		t.Error("too much is refused")
	}
}

func (v *verdicts) judgeTable(db duck, seed uint64, path string) {
	d := &dice{rand.New(rand.NewPCG(seed, 0))}
	t := newTable(d)
	t.load(db)
	f := oneOf(d, writers...)(d, db, t, path)
	// These zones keep their clocks, since an hour that is skipped or repeated has no one right reading.
	zone := oneOf(d, "UTC", "UTC", "Asia/Kolkata", "America/Phoenix")
	if zone != "UTC" {
		f.flags = append(f.flags, "--tz", zone)
	}
	db.exec("CREATE OR REPLACE TABLE e AS SELECT " + t.each(func(c *column) string {
		if c.isLocalTime() {
			return fmt.Sprintf("timezone(%s, %s::TIMESTAMP)::TIMESTAMP AS %[2]s", quote(zone), c.quoted())
		} else if c.family == instant {
			return c.quoted() + "::TIMESTAMP AS " + c.quoted()
		}
		return c.quoted()
	}) + " FROM " + f.from)
	for range questionsPerTable {
		a := asker{dice: d, table: t}
		q, source := a.sql(), []string{"--table", "e=" + f.path}
		if d.chance(30) {
			q = a.count(f, zone)
		}
		if q.args[0] == "count" {
			source = []string{f.path}
		}
		v.judge(db, seed, slices.Concat(q.args, source, f.flags), q.query)
	}
}

func (v *verdicts) judge(db duck, seed uint64, args []string, query string) {
	theirs, err := db.rows(query)
	if err != nil {
		db.Fatalf("seed %d: %v\n%s", seed, err, query)
	}
	ours, err := lastseenRows(args...)
	switch {
	case errors.As(err, new(refusal)) && strings.Contains(err.Error(), " --"): // it names the flag that settles it
		v.refused++
		db.Logf("seed %d is refused: %v", seed, err)
	case err == nil && sameRows(ours, theirs):
		v.agreed++
	default:
		v.different++
		db.Errorf("seed %d: lastseen %q\n  ours %.600s, %v\nDuckDB %.600s", seed, args, fmt.Sprint(ours), err, fmt.Sprint(theirs))
	}
}
