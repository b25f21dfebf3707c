package sketch

import (
	"errors"
	"fmt"
	"time"
)

var (
	// ErrMismatch is wrapped by the error for sketches that cannot be combined.
	ErrMismatch = errors.New("sketches do not match")
	// ErrTooLarge is wrapped by the error for a sketch of over [MaxSize] bytes.
	ErrTooLarge = errors.New("the sketch would take over 256 MiB of memory")
)

// ForgottenError reports a since that reaches back past a horizon or a trim,
// where any count would be too low.
type ForgottenError struct {
	Since    int64 // what was asked
	Earliest int64 // the earliest since that has an answer
}

func (e *ForgottenError) Error() string {
	format := func(micros int64) string { return time.UnixMicro(micros).UTC().Format(time.RFC3339Nano) }
	return fmt.Sprintf("since %s is before %s, and a horizon or a trim has dropped what is older", format(e.Since), format(e.Earliest))
}
