//go:build unix

package pgtest

import (
	"os"
	"os/exec"
	"syscall"
)

// Postgres refuses to run as root, so root runs it as the user nobody.
const nobody = 65534

func giveToServerUser(paths ...string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	for _, path := range paths {
		if err := os.Chown(path, nobody, nobody); err != nil {
			return err
		}
	}
	return nil
}

func startAsServerUser(cmd *exec.Cmd) error {
	if os.Geteuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return cmd.Start()
}
