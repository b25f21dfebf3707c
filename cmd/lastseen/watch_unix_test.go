//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

// Standard input stays open throughout, as it does behind tail -f.
func TestWatchALivePipe(t *testing.T) {
	for name, end := range map[string]func(watch *exec.Cmd, in io.Writer, out io.Closer) error{
		"Ctrl-C": func(watch *exec.Cmd, _ io.Writer, _ io.Closer) error { return watch.Process.Signal(os.Interrupt) },
		"closed output": func(_ *exec.Cmd, in io.Writer, out io.Closer) error {
			out.Close()
			_, err := io.WriteString(in, "d,35\n")
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			check := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			watch := exec.CommandContext(ctx, "lastseen", "watch", "--item=ip", "--time=at", "--window=20s", "--every=10s", "--format=csv")
			var messages bytes.Buffer
			watch.Stderr = &messages
			in, err := watch.StdinPipe()
			check(err)
			out, err := watch.StdoutPipe()
			check(err)
			check(watch.Start())

			lines := bufio.NewScanner(out)
			for _, step := range []struct{ rows, want string }{{"ip,at\na,1\nb,11\n", "time,count"}, {"", "10,1"}, {"c,20\n", "20,2"}} {
				_, err := io.WriteString(in, step.rows)
				check(err)
				if !lines.Scan() || lines.Text() != step.want {
					t.Fatalf("after %q: got %q, want %q", step.rows, lines.Text(), step.want)
				}
			}
			check(end(watch, in, out))
			if lines.Scan() {
				t.Errorf("a window that never closed was printed: %s", lines.Text())
			}
			err = watch.Wait()
			if err != nil || messages.Len() > 0 {
				t.Errorf("it ended with %v and said %q", err, &messages)
			}
		})
	}
}
