// Package progress shows a bar for long work on a terminal, and nothing anywhere else.
package progress

import (
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
)

// Unit is what a bar counts.
type Unit int

// The units.
const (
	Bytes Unit = iota
	Rows
)

const (
	// Work that ends sooner than this never shows a bar.
	quietPeriod = 500 * time.Millisecond
	redrawEvery = 100 * time.Millisecond
)

// Bar is safe for concurrent use. A nil *Bar does nothing.
type Bar struct {
	done    atomic.Int64
	stop    chan struct{}
	once    sync.Once
	drawing sync.WaitGroup
}

// Start begins a bar on w, or returns nil if w is not a terminal. A total of 0
// or less means that the amount of work is not known.
func Start(w io.Writer, label string, total int64, unit Unit) *Bar {
	if !output.IsTerminal(w) {
		return nil
	}
	return start(w, label, total, unit, quietPeriod)
}

func start(w io.Writer, label string, total int64, unit Unit, quiet time.Duration) *Bar {
	if total <= 0 {
		total = -1
	}
	options := []progressbar.Option{
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(output.Printable(label)),
		progressbar.OptionSetWidth(20),
		progressbar.OptionShowCount(),
		progressbar.OptionShowBytes(unit == Bytes),
		progressbar.OptionShowTotalBytes(total > 0),
		// Otherwise the spinner draws from a goroutine of its own, even after Close.
		progressbar.OptionSetSpinnerChangeInterval(0),
	}
	if unit == Rows {
		options = append(options, progressbar.OptionShowIts(), progressbar.OptionSetItsString("rows"))
	}
	b := &Bar{stop: make(chan struct{})}
	bar := progressbar.NewOptions64(total, options...)
	// Otherwise the rate's clock starts at the first frame, with the quiet period's work done in no time.
	bar.StartWithoutRender()
	b.drawing.Go(func() { b.draw(bar, total, quiet) })
	return b
}

func (b *Bar) draw(bar *progressbar.ProgressBar, total int64, wait time.Duration) {
	for drawn := false; ; drawn, wait = true, redrawEvery {
		select {
		case <-b.stop:
			if drawn {
				_ = bar.Clear()
			}
			return
		case <-time.After(wait):
		}
		done := b.done.Load()
		if total > 0 {
			// The total may be an estimate, and a bar that reaches it stops drawing.
			done = min(done, total-1)
		}
		_ = bar.Set64(done)
	}
}

// Add records n more units of work. It costs one atomic addition.
func (b *Bar) Add(n int64) {
	if b != nil {
		b.done.Add(n)
	}
}

// Close erases the bar. Call it before printing anything; more calls do no harm.
func (b *Bar) Close() {
	if b != nil {
		b.once.Do(func() { close(b.stop) })
		b.drawing.Wait()
	}
}
