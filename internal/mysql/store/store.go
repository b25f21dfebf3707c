// Package store keeps go-mysql-server's tables in a SQLite file that other
// programs may read and write at the same time.
//
// Each session has its own SQLite connection. Readers see a snapshot and never
// wait. A statement that writes takes the file's one write lock before it reads
// anything, which is what keeps concurrent upserts from losing an update.
// docs/mysql.md describes the layout of the file.
package store

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
)

// Store is an open database file, and the sql.DatabaseProvider of its one
// database. It is safe for concurrent use.
type Store struct {
	name     string
	uri      string
	readOnly bool
	// writer queues this process's writers in order of arrival; SQLite's own
	// lock makes them poll, and starves some.
	writer chan struct{}
	// keeper stays open so that SQLite does not checkpoint and delete the log
	// each time the last client leaves.
	keeper  *conn
	surveys surveys
}

// Open opens the file, and creates it unless readOnly is set.
func Open(path string, readOnly bool) (*Store, error) {
	// Views and triggers made from SQLite may call the sketch functions.
	if err := sqlite.Register(); err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	mustExist := filepath.Dir(absolute)
	if readOnly {
		mustExist = absolute
	}
	// SQLite would only say "unable to open database file".
	if _, err := os.Stat(mustExist); err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	s := &Store{
		name:     databaseName(absolute),
		uri:      fileURI(absolute, readOnly),
		readOnly: readOnly,
		writer:   make(chan struct{}, 1),
	}
	if s.keeper, err = s.openKeeper(); err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	return s, nil
}

func (s *Store) openKeeper() (*conn, error) {
	keeper, err := openConn(s.uri)
	if err != nil {
		return nil, err
	}
	err = whileBusy(context.Background(), time.Now().Add(10*time.Second), func() error {
		if !s.readOnly {
			if err := keeper.run("PRAGMA journal_mode = WAL"); err != nil {
				return err
			}
		}
		_, err := keeper.all("SELECT count(*) FROM sqlite_schema")
		return err
	})
	if err != nil {
		return nil, errors.Join(err, keeper.close())
	}
	return keeper, nil
}

// Name returns the name of the database: the file's, without its extension.
func (s *Store) Name() string { return s.name }

// Close closes the file. Every session must have ended.
func (s *Store) Close() error { return s.keeper.close() }

func databaseName(path string) string {
	base := filepath.Base(path)
	name := strings.TrimSuffix(base, filepath.Ext(base))
	if name == "" {
		return base
	}
	// The engine keeps these two names for itself.
	if strings.EqualFold(name, "mysql") || strings.EqualFold(name, "information_schema") {
		return name + "_db"
	}
	return name
}

func fileURI(absolute string, readOnly bool) string {
	// FULL syncs the log at each commit, so a commit outlives a power cut too.
	options := url.Values{"_pragma": {"busy_timeout(50)", "synchronous(FULL)", "journal_size_limit(67108864)"}}
	if readOnly {
		options.Set("mode", "ro")
	}
	path := filepath.ToSlash(absolute)
	if !strings.HasPrefix(path, "/") {
		path = "/" + path // C:/data on Windows
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: options.Encode()}).String()
}
