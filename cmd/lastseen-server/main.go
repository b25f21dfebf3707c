// Command lastseen-server serves a SQLite file to MySQL clients, with the sketch
// functions. Build it with -tags gms_pure_go, and it needs no C toolchain.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// Once the drain has begun, another signal has its usual effect.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Getenv(passwordVariable), os.Stdout, os.Stderr))
}
