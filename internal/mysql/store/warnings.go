package store

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
)

// listedWarnings is how many warnings of a statement are kept, as in MariaDB.
// The engine would keep one for each of a million rows.
const listedWarnings = 64

// Warn implements sql.Session.
func (s *Session) Warn(warning *sql.Warning) {
	if s.BaseSession.WarningCount() < listedWarnings {
		s.BaseSession.Warn(warning)
	} else {
		s.unlisted++
	}
}

// WarningCount implements sql.Session.
func (s *Session) WarningCount() uint16 { return uint16(min(s.allWarnings(), math.MaxUint16)) }

func (s *Session) allWarnings() int { return int(s.BaseSession.WarningCount()) + s.unlisted }

// ClearWarnings implements sql.Session.
func (s *Session) ClearWarnings() {
	s.unlisted = 0
	s.BaseSession.ClearWarnings()
}

// ClearWarningCount implements sql.Session.
func (s *Session) ClearWarningCount() {
	s.unlisted = 0
	s.BaseSession.ClearWarningCount()
}
