package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

// The writer is the one connection that changes the file. Sessions take turns at
// it, so it can have a large page cache that no other commit of ours makes stale.
//
// It commits without a sync and goes to the next session. The last one then waits
// for a sync of the log before its client hears of the commit, and all who wait
// at one time share that sync.
type writer struct {
	// conn also keeps SQLite from deleting the log when the last client leaves.
	conn *conn
	// turn queues the sessions in order of arrival; SQLite's own lock makes them
	// poll, and starves some.
	turn chan struct{}
	log  *sharedSync
	// joint is the transaction that the last session left open, or nil.
	joint *joint
	// logFile is nil if the store is read-only.
	logFile *os.File
}

func openWriter(uri string, options Options) (*writer, error) {
	connection, err := openConn(uri, options.WriterCache)
	if err != nil {
		return nil, err
	}
	w := &writer{conn: connection, turn: make(chan struct{}, 1)}
	w.log = newSharedSync(func() error { return syncData(w.logFile) })
	err = whileBusy(context.Background(), time.Now().Add(openTimeout), func() error {
		if options.ReadOnly {
			return connection.run(touchFile)
		}
		// NORMAL still syncs around a checkpoint, and when the log starts over.
		return connection.runAll("PRAGMA journal_mode = WAL", "PRAGMA synchronous = NORMAL", "PRAGMA journal_size_limit = 67108864", touchFile)
	})
	if err == nil && !options.ReadOnly {
		// SQLite holds no lock on the log, which closing a second handle would drop.
		w.logFile, err = os.OpenFile(connection.raw.LogPath(), os.O_RDWR, 0)
	}
	if err != nil {
		return nil, errors.Join(err, w.close())
	}
	return w, nil
}

const touchFile = "SELECT count(*) FROM sqlite_schema"

func (w *writer) close() error {
	var err error
	if w.logFile != nil {
		err = w.logFile.Close()
	}
	return errors.Join(err, w.conn.close())
}

// begin waits for the writer and for the file's write lock. It reports whether the
// session, having offered to, is in a transaction that others began.
func (w *writer) begin(ctx context.Context, deadline time.Time, joins bool) (joined bool, err error) {
	select {
	case w.turn <- struct{}{}:
	default:
		timeout := time.NewTimer(time.Until(deadline))
		defer timeout.Stop()
		select {
		case w.turn <- struct{}{}:
		case <-ctx.Done():
			return false, ctx.Err()
		case <-timeout.C:
			return false, errLockTimeout()
		}
	}
	if joins && w.joint != nil {
		return true, nil
	}
	w.commitJoint()
	err = w.log.failure()
	if err == nil {
		err = whileBusy(ctx, deadline, func() error { return w.conn.run("BEGIN IMMEDIATE") })
	}
	if err != nil {
		w.release()
	}
	return false, err
}

func (w *writer) release() { <-w.turn }

// errNotSynced marks a commit that others can see, but that may not be on disk.
var errNotSynced = errors.New("the disk failed to sync, so the last commits may be lost and no change is taken: check the disk, and restart the server")

// sharedSync lets many callers wait for one sync of a file.
type sharedSync struct {
	sync func() error

	mu      sync.Mutex
	ended   sync.Cond
	asked   int64
	synced  int64
	syncing bool
	// err lasts: after a failed sync the system may have dropped what was written.
	err error
}

func newSharedSync(sync func() error) *sharedSync {
	s := &sharedSync{sync: sync}
	s.ended.L = &s.mu
	return s
}

// wait returns once all that was written before the call is on disk.
func (s *sharedSync) wait() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.asked++
	for mine := s.asked; s.synced < mine; {
		switch {
		case s.err != nil:
			return s.err
		case s.syncing:
			s.ended.Wait()
		default:
			s.syncAll()
		}
	}
	return nil
}

// awaitRunning returns once the sync that is running, if any, has ended.
func (s *sharedSync) awaitRunning() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.syncing {
		s.ended.Wait()
	}
}

// syncAll is called with the lock, and lets go of it while the disk works.
func (s *sharedSync) syncAll() {
	covered := s.asked
	s.syncing = true
	s.mu.Unlock()
	err := s.sync()
	s.mu.Lock()
	s.syncing = false
	if err == nil {
		s.synced = covered
	} else {
		s.err = fmt.Errorf("%w: %w", errNotSynced, err)
	}
	s.ended.Broadcast()
}

func (s *sharedSync) failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}
