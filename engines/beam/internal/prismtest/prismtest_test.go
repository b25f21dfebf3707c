package prismtest

import (
	"net"
	"os"
	"testing"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

func TestOnlyLoopbackIsUp(t *testing.T) {
	t.Setenv(openVariable, "")
	Need(t)
	interfaces, err := net.Interfaces()
	if err != nil || len(interfaces) == 0 {
		t.Fatalf("no interfaces: %v", err)
	}
	for _, i := range interfaces {
		if (i.Flags&net.FlagUp != 0) != (i.Flags&net.FlagLoopback != 0) {
			t.Errorf("interface %s is %v", i.Name, i.Flags)
		}
	}
}
