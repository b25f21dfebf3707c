// Package spec turns eps and the text of the options into an empty sketch, for
// SQL, the commands and the loaders alike.
package spec

import (
	"cmp"
	"slices"

	"github.com/lastseen-sql/lastseen/sketch"
)

// Method is one way to build a kind of sketch. Each registers from its own file.
type Method struct {
	Kind sketch.Kind
	Name string
	// Default marks the method of its kind that is used when none is named.
	Default bool
	// Options names those that it takes besides method and confidence.
	Options []string
	New     func(Spec) (sketch.Sketch, error)
}

// TimedOptions are the options of every method whose rows have times.
var TimedOptions = []string{"exact", "resolution", "horizon", "unit"}

var methods []*Method

func register(m Method) {
	methods = append(methods, &m)
	slices.SortFunc(methods, func(a, b *Method) int { return cmp.Compare(a.Name, b.Name) })
}

// Methods returns those of a kind, by name.
func Methods(kind sketch.Kind) []*Method {
	return slices.DeleteFunc(slices.Clone(methods), func(m *Method) bool { return m.Kind != kind })
}

// Spec is all that decides how a sketch is built. Equal settings, however they
// were spelled, give Specs that are ==.
type Spec struct {
	Method *Method
	Params sketch.Params
	// Zeta is the option of that name, or zero.
	Zeta int
}

// New returns an empty sketch.
func (s Spec) New() (sketch.Sketch, error) { return s.Method.New(s) }
