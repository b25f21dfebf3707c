// Package prismtest keeps Prism off the network while tests run.
//
// Prism's job server listens on every interface, has no setting for that, and
// runs the jobs of anyone who connects. So a test binary starts itself again in
// a network namespace whose only interface is loopback.
package prismtest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

const (
	insideVariable = "LASTSEEN_PRISM_INSIDE"
	openVariable   = "LASTSEEN_PRISM_OPEN"
)

// errExposed is why Prism would be open to other machines, or nil.
var errExposed = errors.New("TestMain did not call prismtest.Main")

// Main runs the tests, isolated if the system allows it, and returns their exit status.
func Main(m *testing.M) int {
	if os.Getenv(insideVariable) != "" {
		errExposed = raiseLoopback()
		return m.Run()
	}
	// Beam leaves a temporary file behind for each job.
	temporary, err := os.MkdirTemp("", "lastseen-prism")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(temporary)
	self := exec.Command(os.Args[0], os.Args[1:]...)
	self.Env = append(os.Environ(), insideVariable+"=1", "TMPDIR="+temporary)
	self.Stdout, self.Stderr = os.Stdout, os.Stderr
	errExposed = startIsolated(self)
	if errExposed != nil {
		return m.Run()
	}
	if err := self.Wait(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

// Need comes first in every test that starts Prism.
func Need(tb testing.TB) {
	tb.Helper()
	if errExposed != nil && (os.Getenv(openVariable) != "1" || os.Getenv(insideVariable) != "") {
		testenv.Missing(tb, fmt.Sprintf("a private network for Prism (%v), or %s=1 to let it listen on every interface", errExposed, openVariable))
	}
}
