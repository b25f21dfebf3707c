package store

import (
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
)

// listedWarnings is how many warnings of a statement are kept, as in MariaDB.
// The engine would keep one for each of a million rows.
const listedWarnings = 64

// Warn implements sql.Session.
func (s *Session) Warn(warning *sql.Warning) {
	if warning.Code == mysql.ERUnknownError && strings.HasPrefix(warning.Message, "Check constraint") {
		warning.Code = 4025
	}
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

// showWarnings lists them as they came. The engine has the last one first.
func showWarnings(warnings plan.ShowWarnings) sql.RowIter {
	var rows []sql.Row
	for _, w := range slices.Backward(warnings) {
		rows = append(rows, sql.Row{w.Level, w.Code, w.Message})
	}
	return sql.RowsToRowIter(rows...)
}
