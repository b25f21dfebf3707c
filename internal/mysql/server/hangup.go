package server

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/dolthub/vitess/go/mysql"
)

var errHungUp = errors.New("the client went away before the end of its statement")

// watchAfter spares quick statements the cost of a watch.
const watchAfter = 50 * time.Millisecond

// A hangUpWatch ends the statement of a client that has gone away. One that has
// sent more is taken to be there: it may not wait for replies, as JDBC's batches don't.
type hangUpWatch struct {
	timer  *time.Timer
	cancel context.CancelFunc
	ended  chan struct{}
}

func watchForHangUp(conn *mysql.Conn, hungUp func()) *hangUpWatch {
	ctx, cancel := context.WithCancel(context.Background())
	w := &hangUpWatch{cancel: cancel, ended: make(chan struct{})}
	w.timer = time.AfterFunc(watchAfter, func() {
		defer close(w.ended)
		if isHangUp(conn.WaitForClientActivity(ctx)) {
			hungUp()
		}
	})
	return w
}

// stop returns once the watch has let go of the socket. It may be called again.
func (w *hangUpWatch) stop() {
	w.cancel()
	if w.timer.Stop() {
		close(w.ended)
	}
	<-w.ended
}

func isHangUp(err error) bool {
	return err != nil && !errors.Is(err, mysql.ErrClientWroteWhileBusy) && !errors.Is(err, os.ErrDeadlineExceeded)
}

// hasHungUp reports, without waiting, whether a read has met the client's end.
func hasHungUp(conn *mysql.Conn) bool {
	_ = conn.Conn.SetReadDeadline(time.Unix(1, 0)) // TLS remembers its own end; the wait clears the deadline
	return isHangUp(conn.WaitForClientActivity(context.Background())) || clientOf(conn).sawEnd.Load()
}
