package sketchcodec

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/layouts"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	regionstate "github.com/lastseen-sql/lastseen/internal/algo/region"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketch/region"
)

func init() {
	register(codec{code: 0x41, kind: sketch.KindRange, method: "pcsa", encode: encodeRegion, decode: decodeRegion})
}

// maxNodeEntries bounds the entries of all nodes together, and so the time to
// read a blob. The cells alone can have a third of it within the memory limit.
const maxNodeEntries = 3 * sketch.MaxSize / 16

// nodeBudget counts entries toward maxNodeEntries.
type nodeBudget int

func (b *nodeBudget) spend(node *matrix.Store) bool {
	// Real rows fill a matrix from the bottom, and leave less of it empty than
	// this. A forged one is charged for the memory that it makes us go through.
	entries := regionstate.Entries(node)
	if cells := node.Matrix(); cells != nil && entries > 0 {
		entries = max(entries, len(cells.Dense())/8)
	}
	*b += nodeBudget(entries)
	return *b <= maxNodeEntries
}

// climber builds the sketch of every node of a tree, in the order of the nodes,
// and holds only those of the groups that are under way.
type climber struct {
	store *regionstate.Store
	tree  *regionstate.Tree
	// cell returns the sketch of a cell, and group sees that of a group. A nil
	// or a false stops the climb.
	cell  func(node int32, code regionstate.Code) *matrix.Store
	group func(node int32, merged *matrix.Store) bool
	codes []regionstate.Code // of the cells still to come
	held  int                // the memory of the groups under way
}

// maxHeld is more than groups take whose cells fit the memory limit.
const maxHeld = 2 * sketch.MaxSize

// merge returns the merge of some nodes, or nil if the climb was stopped.
func (c *climber) merge(nodes []int32) *matrix.Store {
	merged := c.store.Empty()
	c.held += merged.Size()
	for _, node := range nodes {
		var part *matrix.Store
		if parts := c.tree.Nodes[node].Parts; parts == nil {
			part, c.codes = c.cell(node, c.codes[0]), c.codes[1:]
		} else if part = c.merge(parts); part != nil && !c.group(node, part) {
			return nil
		}
		if part == nil {
			return nil
		}
		c.held -= merged.Size()
		regionstate.Join(merged, part)
		if c.held += merged.Size(); c.held > maxHeld {
			return nil
		}
	}
	c.held -= merged.Size()
	merged.Normalize()
	return merged
}

func encodeRegion(w *writer, s sketch.Sketch) {
	store := (*regionstate.Store)(s.(*region.Sketch))
	if store.Settle(); store.Size() > sketch.MaxSize {
		w.err = store.TooFine()
		return
	}
	codes := store.Codes()
	tree := regionstate.NewTree(codes)
	nodes := writer{data: make([]byte, 0, store.Size()/4*3)}
	lengths := make([]uint64, len(tree.Nodes))
	var budget nodeBudget
	write := func(node int32, window *matrix.Store) bool {
		start := len(nodes.data)
		nodes.store(window)
		lengths[node] = uint64(len(nodes.data) - start)
		return budget.spend(window)
	}
	climb := climber{store: store, tree: tree, codes: codes, group: write, cell: func(node int32, code regionstate.Code) *matrix.Store {
		if window := store.Window(code); write(node, window) {
			return window
		}
		return nil
	}}
	if climb.merge(tree.Roots) == nil {
		w.err = store.TooFine()
		return
	}

	w.line(store.Line())
	w.width(store.Empty().Rows())
	w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(store.Grid().Side()))
	w.codes(codes)
	w.numbers(lengths)
	w.data = append(w.data, nodes.data...)
}

// codes writes gaps as varints. Most are zero and a few span the plane, which
// would spoil a Rice run.
func (w *writer) codes(codes []regionstate.Code) {
	w.uvarint(uint64(len(codes)))
	var next regionstate.Code
	for _, code := range codes {
		w.uvarint(uint64(code - next))
		next = code + 1
	}
}

func (r *reader) codes() []regionstate.Code {
	n := r.upTo(len(r.data), "the number of cells")
	if !r.afford(regionstate.SizeFor(n, 0)) {
		return nil
	}
	codes := make([]regionstate.Code, n)
	var next regionstate.Code
	for i := range codes {
		codes[i] = next + regionstate.Code(r.uvarint())
		if next = codes[i] + 1; !r.check(i == 0 || codes[i] > codes[i-1], "its cells are out of order") {
			return nil
		}
	}
	return codes
}

// atlas is the directory of a range blob, whose nodes are still bytes.
type atlas struct {
	store  *regionstate.Store // empty
	codes  []regionstate.Code
	tree   *regionstate.Tree
	starts []uint64 // of each node in nodes, and the end of the last
	nodes  []byte
	budget nodeBudget
}

// atlas reads to the end of the blob, and returns nil after a fault.
func (r *reader) atlas() *atlas {
	line, width := r.line(), r.byte()
	side := r.bytes(8)
	if r.err != nil {
		return nil
	}
	store, err := regionstate.NewStore(math.Float64frombits(binary.LittleEndian.Uint64(side)), line)
	if !r.built(err) || !r.check(store.Empty().Rows() == 1<<width, "its rows do not match its eps") {
		return nil
	}
	a := &atlas{store: store, codes: r.codes()}
	a.tree = regionstate.NewTree(a.codes)
	a.starts = make([]uint64, len(a.tree.Nodes)+1)
	r.numbers(a.starts[1:])
	for i := 1; i < len(a.starts) && r.check(a.starts[i] <= uint64(len(r.data))-a.starts[i-1], endsEarly); i++ {
		a.starts[i] += a.starts[i-1]
	}
	r.check(a.starts[len(a.starts)-1] == uint64(len(r.data)), "bytes follow its end")
	if a.nodes = r.bytes(len(r.data)); r.err != nil {
		return nil
	}
	return a
}

func (a *atlas) bytes(node int32) []byte { return a.nodes[a.starts[node]:a.starts[node+1]] }

// node decodes one node, and returns nil after a fault.
func (r *reader) node(a *atlas, node int32) *matrix.Store {
	empty, body := a.store.Empty(), reader{data: a.bytes(node)}
	window := body.store(*empty.Line(), layouts.PCSA{}, empty.Rows())
	if !body.check(len(body.data) == 0, "a node has bytes left over") {
		r.fail(body.err)
	}
	if r.err != nil || !r.spend(a, window) {
		return nil
	}
	return window
}

func (r *reader) spend(a *atlas, window *matrix.Store) bool {
	before := a.budget
	if !a.budget.spend(window) {
		r.fail(a.store.TooFine())
	}
	return r.check(a.budget > before, "a node is empty")
}

func decodeRegion(r *reader) sketch.Sketch {
	a := r.atlas()
	if a == nil {
		return nil
	}
	var rebuilt writer
	climb := climber{
		store: a.store, tree: a.tree, codes: a.codes,
		cell: func(node int32, code regionstate.Code) *matrix.Store {
			window := r.node(a, node)
			if window == nil || !r.afford(int64(a.store.Size())+regionstate.SizeFor(1, regionstate.Entries(window))) {
				return nil
			}
			a.store.Restore(code, window)
			return window
		},
		group: func(node int32, merged *matrix.Store) bool {
			rebuilt.data = rebuilt.data[:0]
			rebuilt.store(merged)
			return r.check(bytes.Equal(rebuilt.data, a.bytes(node)), "a group is not the merge of its parts") && r.spend(a, merged)
		},
	}
	whole := climb.merge(a.tree.Roots)
	if whole == nil {
		r.fail(a.store.TooFine()) // unless a fault stopped the climb
	}
	a.store.RestoreWhole(whole)
	return (*region.Sketch)(a.store)
}

// Within returns what [region.Sketch.Within] would for the sketch in a blob, but
// decodes only the nodes that it merges. Beyond them it checks the blob's
// checksum and directory. It keeps no reference to the blob.
func Within(blob []byte, rect region.Rect) (*pcsa.Sketch, error) {
	c, r, err := open(blob)
	if err != nil {
		return nil, err
	}
	if c.kind != sketch.KindRange {
		return nil, fmt.Errorf("a sketch of kind %s has no places: use one from distinct_range", c.kind)
	}
	a := r.atlas()
	if a == nil {
		return nil, r.err
	}
	box, err := a.store.Grid().Touched(rect.X1, rect.Y1, rect.X2, rect.Y2)
	if err != nil {
		return nil, err
	}
	merged := a.store.Empty()
	for _, node := range a.tree.Cover(box) {
		window := r.node(a, node)
		if window == nil {
			return nil, r.err
		}
		if regionstate.Join(merged, window); !r.afford(int64(merged.Size())) {
			return nil, r.err
		}
	}
	merged.Line().Trimmed = a.store.Line().Trimmed
	return (*pcsa.Sketch)(merged), nil
}
