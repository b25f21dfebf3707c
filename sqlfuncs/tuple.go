package sqlfuncs

import "github.com/lastseen-sql/lastseen/sketch"

func tuple(_ *Cache, args []Value) (Value, error) {
	var t sketch.Tuple
	for i := range args {
		switch part := &args[i]; part.kind {
		case TypeNull:
			return Null(), nil
		case TypeInt:
			t.AddInt(part.number)
		case TypeBlob:
			t.AddBytes(part.data)
		case TypeFloat:
			if err := part.checkFinite(); err != nil {
				return Value{}, err
			}
			t.AddFloat(part.Float())
		default:
			t.AddText(part.data)
		}
	}
	return Blob(t.Bytes()), nil
}
