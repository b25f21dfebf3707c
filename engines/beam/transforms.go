package lastseenbeam

import (
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/typex"

	"github.com/lastseen-sql/lastseen/sketch"
)

// Event says that an item was seen at a time.
type Event struct {
	// Item comes from [sketch.HashString], [sketch.HashInt] or the like.
	Item sketch.Hash
	// At is microseconds since 1970 UTC. Beam's own timestamps are not used.
	At int64
}

// Update adds Delta to an item's total.
type Update struct {
	Item  sketch.Hash
	Delta int64
}

// Settings are the last two arguments of the SQL aggregates. The zero value is
// the defaults.
type Settings struct {
	// Eps is the relative error.
	Eps float64
	// Options is text such as "resolution=1h, horizon=90d".
	Options string
}

// Window is distinct_window: PCollection<Event> to one []byte. An event that
// comes twice changes nothing.
func Window(s beam.Scope, events beam.PCollection, settings Settings) (beam.PCollection, error) {
	return combine[Event](s, "Window", globally, &windowFn{builder{Settings: settings}}, events)
}

// WindowPerKey is [Window] from PCollection<KV<K, Event>> to PCollection<KV<K, []byte>>.
func WindowPerKey(s beam.Scope, events beam.PCollection, settings Settings) (beam.PCollection, error) {
	return combine[Event](s, "WindowPerKey", perKey, &windowFn{builder{Settings: settings}}, events)
}

// Updates is distinct_updates: PCollection<Update> to one []byte. Deltas add
// up, so the source must deliver each update exactly once.
func Updates(s beam.Scope, updates beam.PCollection, settings Settings) (beam.PCollection, error) {
	return combine[Update](s, "Updates", globally, &updatesFn{builder{Settings: settings}}, updates)
}

// UpdatesPerKey is [Updates] from PCollection<KV<K, Update>> to PCollection<KV<K, []byte>>.
func UpdatesPerKey(s beam.Scope, updates beam.PCollection, settings Settings) (beam.PCollection, error) {
	return combine[Update](s, "UpdatesPerKey", perKey, &updatesFn{builder{Settings: settings}}, updates)
}

// Merge is distinct_merge: PCollection<[]byte> of one kind and method to one
// []byte. An empty slice stands for NULL: it is skipped, and is the result if
// there is nothing else.
func Merge(s beam.Scope, blobs beam.PCollection) (beam.PCollection, error) {
	return combine[[]byte](s, "Merge", globally, &mergeFn{}, blobs)
}

// MergePerKey is [Merge] from PCollection<KV<K, []byte>> to the same type.
func MergePerKey(s beam.Scope, blobs beam.PCollection) (beam.PCollection, error) {
	return combine[[]byte](s, "MergePerKey", perKey, &mergeFn{}, blobs)
}

type grouping bool

const globally, perKey grouping = false, true

// combine checks first, because Beam panics at a wrong type, and would find
// wrong settings only once its workers had started.
func combine[T any](s beam.Scope, name string, by grouping, fn interface{ Setup() error }, input beam.PCollection) (beam.PCollection, error) {
	name = "lastseen." + name
	if !s.IsValid() || !input.IsValid() {
		return beam.PCollection{}, fmt.Errorf("%s: the scope or the input is a zero value: pass those of a pipeline", name)
	}
	element, want, try := input.Type(), reflect.TypeFor[T]().String(), beam.TryCombine
	if by == perKey {
		want, try = "KV<K,"+want+">", beam.TryCombinePerKey
		if typex.IsKV(element) {
			element = element.Components()[1]
		}
	}
	if element.Type() != reflect.TypeFor[T]() || by == perKey && !typex.IsKV(input.Type()) {
		return beam.PCollection{}, fmt.Errorf("%s: the input has elements of %v: pass %s", name, input.Type(), want)
	}
	if err := fn.Setup(); err != nil {
		return beam.PCollection{}, fmt.Errorf("%s: %w", name, err)
	}
	return try(s.Scope(name), fn, input)
}
