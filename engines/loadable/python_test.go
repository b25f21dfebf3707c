package main_test

import (
	"context"
	"os"
	"os/exec"
	"regexp"
	"testing"
	"time"
)

// Each check is a function in the script, and has a process to itself.
func TestInPython(t *testing.T) {
	needLinux(t)
	const script = "testdata/host.py"
	program, name := python(t), library(t)
	source, err := os.ReadFile(script)
	checks := regexp.MustCompile(`(?m)^def check_(\w+)`).FindAllSubmatch(source, -1)
	if len(checks) == 0 {
		t.Fatalf("no checks: %v", err)
	}
	for _, check := range checks {
		t.Run(string(check[1]), func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
			defer cancel()
			command := exec.CommandContext(ctx, program, "-I", script, name, string(check[1]))
			command.WaitDelay = time.Second
			output, err := command.CombinedOutput()
			if err != nil || len(output) > 0 {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}
