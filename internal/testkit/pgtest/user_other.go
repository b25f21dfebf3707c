//go:build !unix

package pgtest

import "os/exec"

// On Windows, initdb and pg_ctl give up an administrator's rights themselves.

func giveToServerUser(...string) error { return nil }

func startAsServerUser(cmd *exec.Cmd) error { return cmd.Start() }
