package main_test

import (
	"context"
	"debug/elf"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

func needLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		testenv.Missing(t, "Linux")
	}
}

func TestHandlersWithoutTheirOwnStack(t *testing.T) {
	needLinux(t)
	name, host := library(t), filepath.Join(t.TempDir(), "signals")
	compile := exec.Command(testenv.Program(t, "cc"), "-O1", "-pthread", "-o", host, "testdata/signals.c", "-lsqlite3")
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	for run := range 5 {
		if output, err := exec.CommandContext(ctx, host, name).CombinedOutput(); err != nil {
			t.Fatalf("run %d: %v\n%.2000s", run, err, output)
		}
	}
}

func TestNeedsNoMoreThanGlibc228(t *testing.T) {
	needLinux(t)
	file, err := elf.Open(library(t) + ".so")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	symbols, err := file.ImportedSymbols()
	if err != nil || len(symbols) == 0 {
		t.Fatalf("no imported symbols: %v", err)
	}
	for _, symbol := range symbols {
		var minor int
		_, err := fmt.Sscanf(symbol.Version, "GLIBC_2.%d", &minor)
		if err != nil || minor > 28 {
			t.Errorf("%s has version %q: add it to glibc.h", symbol.Name, symbol.Version)
		}
	}
	// Before 2.34 the thread functions are there, and the host may not have loaded it.
	libraries, err := file.ImportedLibraries()
	if !slices.Contains(libraries, "libpthread.so.0") {
		t.Errorf("it needs only %v (%v)", libraries, err)
	}
}
