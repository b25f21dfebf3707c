package parquet

import (
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/deprecated"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

const maxDepth = 100

// A field is a node of the schema's tree. Only the leaves have chunks.
type field struct {
	name, path string
	children   []*field
	repeated   bool
	shape      shape
	// An entry of a leaf has this field if its definition level is at least
	// definition, and adds an element to it if its repetition level is repetition.
	definition, repetition uint32
	// leaves are those at or below this field, and firstLeaf the first one's chunk.
	leaves    []*field
	firstLeaf int
	values    valueType // of a leaf
}

type shape uint8

const (
	leafShape shape = iota
	structShape
	listShape
	mapShape
	variantShape
)

// isFlat reports whether the field has one entry for each row.
func (f *field) isFlat() bool { return f.shape == leafShape && !f.repeated }

type schema struct {
	columns []*field
	omitted []format.Omitted
	leaves  int
	unread  []spec.SchemaElement
}

// newSchema builds the tree, which the footer lists depth first.
func newSchema(elements []spec.SchemaElement) (schema, error) {
	if len(elements) == 0 {
		return schema{}, damaged("there is no schema")
	}
	s := schema{unread: elements[1:]}
	var root field
	if err := s.readChildren(&root, elements[0].NumChildren.V, 0); err != nil {
		return schema{}, err
	}
	if len(s.unread) > 0 {
		return schema{}, damaged("the schema has fields outside its root")
	}
	s.addColumns(&root)
	return s, nil
}

func (s *schema) readChildren(parent *field, count int32, depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("the Parquet schema is nested deeper than the limit of %d", maxDepth)
	}
	for range count {
		if len(s.unread) == 0 {
			return damaged("the schema ends early")
		}
		child, err := s.readField(parent, depth)
		if err != nil {
			return err
		}
		if len(child.leaves) > 0 {
			parent.children = append(parent.children, child)
			parent.leaves = append(parent.leaves, child.leaves...)
		}
	}
	return nil
}

func (s *schema) readField(parent *field, depth int) (*field, error) {
	element := &s.unread[0]
	s.unread = s.unread[1:]
	f := &field{name: element.Name, path: element.Name, definition: parent.definition, repetition: parent.repetition, firstLeaf: s.leaves}
	if depth > 0 {
		f.path = parent.path + "." + f.name
	}
	if element.RepetitionType.V != spec.Required {
		f.definition++
	}
	if element.RepetitionType.V == spec.Repeated {
		f.repeated = true
		f.repetition++
	}
	var err error
	if element.NumChildren.V == 0 && element.Type.Valid {
		s.leaves++
		f.leaves = []*field{f}
		f.values, err = typeOf(element)
		return f, err
	}
	err = s.readChildren(f, element.NumChildren.V, depth+1)
	f.shape = shapeOf(element, f.children)
	return f, err
}

func shapeOf(group *spec.SchemaElement, children []*field) shape {
	marked := func(as deprecated.ConvertedType) bool {
		return group.ConvertedType.Valid && group.ConvertedType.V == as
	}
	_, isVariant := group.LogicalType.Value.(*spec.VariantType)
	_, isList := group.LogicalType.Value.(*spec.ListType)
	_, isMap := group.LogicalType.Value.(*spec.MapType)
	isMap = isMap || marked(deprecated.Map) || marked(deprecated.MapKeyValue)
	switch {
	case isVariant:
		return variantShape
	case len(children) != 1 || !children[0].repeated:
		return structShape
	case isMap && len(children[0].children) == 2:
		return mapShape
	case isMap || isList || marked(deprecated.List): // a map with no values is a list of its keys
		return listShape
	}
	return structShape
}

// addColumns makes a column of each of a struct's fields.
func (s *schema) addColumns(group *field) {
	for _, f := range group.children {
		switch {
		case f.shape == structShape && !f.repeated:
			s.addColumns(f)
		case f.holdsStrangeVariant():
			s.omitted = append(s.omitted, format.Omitted{Name: f.path, Reason: "is a VARIANT in an unsupported layout"})
		default:
			s.columns = append(s.columns, f)
		}
	}
}

func (f *field) holdsStrangeVariant() bool {
	if f.shape == variantShape {
		return !f.child("metadata").isBinary() || !f.isShredded(1)
	}
	return slices.ContainsFunc(f.children, (*field).holdsStrangeVariant)
}
