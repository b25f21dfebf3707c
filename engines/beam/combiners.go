package lastseenbeam

import (
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[*partial](), encodePartial, decodePartial)
	register.Combiner3[*partial, Event, []byte](&windowFn{})
	register.Combiner3[*partial, Update, []byte](&updatesFn{})
	register.Combiner3[*partial, []byte, []byte](&mergeFn{})
}

// partial is the accumulator: the sketch of the rows that one worker has seen.
type partial struct {
	sketch sketch.Sketch // nil while empty
	rows   uint32
}

func encodePartial(p *partial) ([]byte, error) {
	if p.sketch == nil {
		return []byte{}, nil
	}
	return sketchcodec.Encode(p.sketch)
}

func decodePartial(blob []byte) (*partial, error) {
	if len(blob) == 0 {
		return &partial{}, nil
	}
	s, err := sketchcodec.Decode(blob)
	return &partial{sketch: s}, err
}

// checkSize stops a method that grows with its input before it fills a worker.
func (p *partial) checkSize() error {
	if p.sketch.Size() > sketch.MaxSize {
		return fmt.Errorf("%w with method %s: raise Eps, or choose other Options", sketch.ErrTooLarge, p.sketch.Method())
	}
	return nil
}

func (p *partial) countRow() error {
	const sizeCheckRows = 1 << 12
	p.rows++
	if p.rows%sizeCheckRows == 0 {
		return p.checkSize()
	}
	return nil
}

// merging is the methods that all the combiners share.
type merging struct{}

func (*merging) CreateAccumulator() *partial { return &partial{} }

// MergeAccumulators may change only a, by Beam's rules.
func (*merging) MergeAccumulators(a, b *partial) (*partial, error) {
	switch {
	case b.sketch == nil:
		return a, nil
	case a.sketch == nil:
		a.sketch = b.sketch.Clone()
		return a, nil
	}
	if err := a.sketch.Merge(b.sketch); err != nil {
		return nil, err
	}
	return a, a.checkSize()
}

func (*merging) ExtractOutput(p *partial) ([]byte, error) { return encodePartial(p) }

type mergeFn struct{ merging }

func (*mergeFn) Setup() error { return nil }

func (f *mergeFn) AddInput(p *partial, blob []byte) (*partial, error) {
	other, err := decodePartial(blob)
	if err != nil {
		return nil, err
	}
	return f.MergeAccumulators(p, other)
}

// builder starts sketches. Beam sends its exported fields to the workers.
type builder struct {
	merging
	Settings Settings
	spec     spec.Spec
}

func (b *builder) parse(kind sketch.Kind) (err error) {
	b.spec, err = spec.Parse(kind, b.Settings.Eps, b.Settings.Options)
	return err
}

func (b *builder) start(p *partial) (err error) {
	if p.sketch == nil {
		p.sketch, err = b.spec.New()
	}
	return err
}

type windowFn struct{ builder }

func (f *windowFn) Setup() error { return f.parse(sketch.KindWindow) }

func (f *windowFn) AddInput(p *partial, e Event) (*partial, error) {
	if err := f.start(p); err != nil {
		return nil, err
	}
	p.sketch.(sketch.Window).Add(e.Item, e.At)
	return p, p.countRow()
}

type updatesFn struct{ builder }

func (f *updatesFn) Setup() error { return f.parse(sketch.KindUpdates) }

func (f *updatesFn) AddInput(p *partial, u Update) (*partial, error) {
	if err := f.start(p); err != nil {
		return nil, err
	}
	if err := p.sketch.(sketch.Updates).Update(u.Item, u.Delta); err != nil {
		return nil, err
	}
	return p, p.countRow()
}
