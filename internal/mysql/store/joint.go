package store

import (
	"errors"
	"fmt"
)

// Most of a small INSERT's time goes to its transaction: locks, pages and log. So
// while the disk is busy with a sync, which they would have to wait for anyway,
// such statements of several clients go into one transaction, each under a savepoint.
// Any other statement commits that transaction before it begins its own.

// jointRows is the most rows that a statement may have to join.
const jointRows = 16

// A joint is such a transaction. Its founder sees to the commit and the sync.
type joint struct {
	committed, synced chan struct{}
	err               error // final once synced is closed
}

var errJointLost = errors.New("it shared a transaction that SQLite rolled back")

// commitJoint is for the session whose turn it is.
func (w *writer) commitJoint() {
	open := w.joint
	if open == nil {
		return
	}
	err := errJointLost
	if w.conn.raw.InTransaction() {
		err = w.conn.run("COMMIT")
	}
	if err != nil {
		_ = w.conn.run("ROLLBACK")
		open.err = fmt.Errorf("cannot commit, so the statement was rolled back: %w", err)
	}
	w.joint = nil
	close(open.committed)
}

// leaveOpen ends a turn without a commit, and returns once the transaction is on disk.
func (w *writer) leaveOpen() error {
	open := w.joint
	if open != nil {
		if !w.conn.raw.InTransaction() {
			w.commitJoint()
		}
		w.release()
		<-open.synced
		return open.err
	}
	open = &joint{committed: make(chan struct{}), synced: make(chan struct{})}
	defer close(open.synced)
	w.joint = open
	w.release()
	w.log.awaitRunning()
	select {
	case w.turn <- struct{}{}:
		if w.joint == open {
			w.commitJoint()
		}
		w.release()
	case <-open.committed:
	}
	if open.err == nil {
		open.err = w.log.wait()
	}
	return open.err
}

// offerToJoin goes before the statement's first use of the file.
func (s *Session) offerToJoin(rows int) {
	s.statement.joins = rows <= jointRows && s.holds == holdsNothing && s.autocommits()
}

// goAlone is for a statement that has offered to join, has written nothing, and
// turns out to be of another kind. It begins again.
func (s *Session) goAlone() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.statement.joins && s.statement.undoable {
		s.store.writer.commitJoint()
		s.leaveWriter()
		s.store.writer.release()
		s.statement.entered, s.statement.undoable = false, false
	}
	s.statement.joins = false
}

// endJoined is EndStatement for one that joined or founded a joint.
func (s *Session) endJoined(ended statement, failure error) error {
	if !s.settle(ended, failure != nil) { // others' rows cannot be told from what is left of its own
		_ = s.conn.run("ROLLBACK")
	}
	if s.holds != holdsWriteLock {
		return failure
	}
	s.leaveWriter()
	err := s.store.writer.leaveOpen()
	if failure != nil {
		return failure
	}
	return err
}

func (s *Session) leaveWriter() {
	s.holds, s.conn = holdsNothing, s.reader
	s.catalog.committed()
}
