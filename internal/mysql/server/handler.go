package server

import (
	"context"
	"fmt"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
)

// handler stands between the protocol and the engine. It ends each statement in
// the store before the client hears of it, which the engine cannot be relied on
// to do: it skips its clean-up after some errors, and commits after others.
type handler struct {
	mysql.Handler
	config Config
}

// maxRetries bounds the reruns of a statement whose loose columns changed type.
const maxRetries = 8

func (h handler) NewConnection(conn *mysql.Conn) {
	conn.ClientData = conn.Conn.(*client)
	conn.StatusFlags |= mysql.ServerStatusAutocommit
	h.Handler.NewConnection(conn)
}

func (h handler) ConnectionAuthenticated(conn *mysql.Conn) error {
	c := clientOf(conn)
	c.loginTimer.Stop()
	// The margin is for headers and TLS, and lets a packet that is only somewhat
	// too large arrive whole and get a proper error.
	c.update(func() { c.allowance = h.config.MaxPacket + h.config.MaxPacket/4 + 1<<20 })
	c.replies = &replies{Conn: conn.Conn}
	conn.Conn = c.replies
	return h.Handler.ConnectionAuthenticated(conn)
}

func (h handler) ConnectionClosed(conn *mysql.Conn) {
	c := clientOf(conn)
	defer c.owner.remove(c)
	h.Handler.ConnectionClosed(conn)
}

func (h handler) ComResetConnection(conn *mysql.Conn) error {
	c := clientOf(conn)
	defer c.update(func() { c.writing = false })
	return h.Handler.ComResetConnection(conn)
}

func (h handler) ComQuery(ctx context.Context, conn *mysql.Conn, text string, send mysql.ResultSpoolFn) error {
	_, err := h.run(ctx, conn, len(text), send, func(ctx context.Context, send mysql.ResultSpoolFn) error {
		return h.Handler.ComQuery(ctx, conn, text, send)
	})
	return err
}

func (h handler) ComMultiQuery(ctx context.Context, conn *mysql.Conn, text string, send mysql.ResultSpoolFn) (string, error) {
	var remainder string
	succeeded, err := h.run(ctx, conn, len(text), send, func(ctx context.Context, send mysql.ResultSpoolFn) (err error) {
		remainder, err = h.Handler.ComMultiQuery(ctx, conn, text, send)
		return err
	})
	if !succeeded { // the library would go on to the next statement
		return "", err
	}
	return remainder, nil
}

func (h handler) ComPrepare(ctx context.Context, conn *mysql.Conn, text string, prepared *mysql.PrepareData) (fields []*query.Field, err error) {
	_, err = h.run(ctx, conn, len(text), nil, func(ctx context.Context, _ mysql.ResultSpoolFn) (err error) {
		fields, err = h.Handler.ComPrepare(ctx, conn, text, prepared)
		return err
	})
	if err != nil {
		delete(conn.PrepareData, prepared.StatementID)
	}
	return fields, err
}

func (h handler) ComStmtExecute(ctx context.Context, conn *mysql.Conn, prepared *mysql.PrepareData, send func(*sqltypes.Result) error) error {
	size := 0
	for _, parameter := range prepared.BindVars {
		size += len(parameter.GetValue())
	}
	padTimes(prepared)
	_, err := h.run(ctx, conn, size, func(result *sqltypes.Result, _ bool) error { return send(result) },
		func(ctx context.Context, send mysql.ResultSpoolFn) error {
			return h.Handler.ComStmtExecute(ctx, conn, prepared, func(result *sqltypes.Result) error { return send(result, false) })
		})
	return err
}

// A command asks one thing of the engine.
type command func(context.Context, mysql.ResultSpoolFn) error

// run carries out a command. It can fail and return no error, when the client
// is to get the error by way of replies.
func (h handler) run(ctx context.Context, conn *mysql.Conn, size int, send mysql.ResultSpoolFn, do command) (succeeded bool, err error) {
	c := clientOf(conn)
	if size > h.config.MaxPacket {
		return false, mysql.NewSQLError(mysql.ERNetPacketTooLarge, "08S01",
			"Got a packet bigger than 'max_allowed_packet' bytes: send less at a time, or raise --max-packet from %d", h.config.MaxPacket)
	}
	c.update(func() { c.running = !c.dismissed(); succeeded = c.running })
	if !succeeded {
		return false, mysql.NewSQLError(mysql.ERServerShutdown, mysql.SSServerShutdown, "Server shutdown in progress")
	}
	defer func() {
		writing := c.session.IsWriting()
		c.update(func() { c.running, c.writing = false, writing })
	}()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(c.alive, cancel)()

	// Rows go out as they come. An OK is held back until the commit.
	sentRows := false
	var acknowledge func() error
	spool := func(result *sqltypes.Result, more bool) error {
		if len(result.Fields) == 0 {
			dropShortInfo(result)
			acknowledge = func() error { return send(result, more) }
			return nil
		}
		if !sentRows {
			tidyNames(result.Fields)
		}
		sentRows = true
		return send(result, more)
	}
	for again, tries := true, 0; again && !sentRows && tries < maxRetries; tries++ {
		acknowledge = nil
		again, err = c.session.EndStatement(h.withoutPanic(ctx, spool, do))
	}
	inTransaction := c.session.GetTransaction() != nil
	if inTransaction != (conn.StatusFlags&mysql.ServerInTransaction != 0) {
		conn.StatusFlags ^= mysql.ServerInTransaction
	}
	switch {
	case err != nil && sentRows:
		c.replies.endWith(forClient(err))
		return false, nil
	case err != nil:
		return false, forClient(err)
	case acknowledge != nil:
		err = acknowledge()
	}
	return err == nil, err
}

// withoutPanic makes a fault in the engine cost one statement, not the session.
func (h handler) withoutPanic(ctx context.Context, send mysql.ResultSpoolFn, do command) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			h.config.Log.Printf("the SQL engine failed on a statement: %v", fault)
			err = fmt.Errorf("the SQL engine failed on this statement, and nothing was changed: %v", fault)
		}
	}()
	return do(ctx, send)
}
