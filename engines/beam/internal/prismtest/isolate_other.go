//go:build !linux

package prismtest

import (
	"errors"
	"os/exec"
)

var errNotLinux = errors.New("only Linux has network namespaces")

func startIsolated(*exec.Cmd) error { return errNotLinux }

func raiseLoopback() error { return errNotLinux }
