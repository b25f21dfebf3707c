package pgsource

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lastseen-sql/lastseen/internal/load"
)

// Row-level security hides rows without a word. A role that has always read
// under the same policies may go on; what stops a load is that it sees less
// than the target holds, or that the policies changed between incremental runs.

const (
	stateRowSecurity = "row security"
	noPolicies       = "none"
	// With this, Postgres fails where it would otherwise filter, as it does for pg_dump.
	refuseFiltering = "SET LOCAL row_security = off"
)

func (s *source) guardRowSecurity(ctx context.Context) error {
	policies, err := s.policiesInForce(ctx)
	if err != nil {
		return err
	}
	before := s.run.Before[stateRowSecurity]
	s.run.State[stateRowSecurity] = policies
	if s.run.Merging && policies == noPolicies && before != "" && before != noPolicies {
		s.run.Warn("row-level security hid rows from earlier runs, and only a full load adds the older ones")
	}
	switch {
	case s.run.Allows(load.AllowRowSecurity):
		return nil
	case policies == noPolicies && s.run.TargetHasRows():
		// A function in the query may still read a table that has some.
		_, err = s.conn.Exec(ctx, refuseFiltering)
		return err
	case policies == noPolicies:
		return nil
	case s.run.Merging && before != "" && before != policies:
		return s.run.Refuse(hiddenRows(fmt.Errorf("%w: the policies for this role have changed", load.ErrOtherSettings)))
	}
	if before != policies {
		s.run.Warn("row-level security applies to the source, so only the rows that this role sees were loaded")
	}
	if s.run.TargetHasRows() && !s.run.Merging {
		return s.run.NeverShrink(hiddenRows(errors.New("it may hold rows that this role does not see")))
	}
	return nil
}

func hiddenRows(cause error) error {
	return fmt.Errorf("%w. The source is under row-level security: load as a role with BYPASSRLS, or give --allow %s to load only the rows that this role sees",
		cause, load.AllowRowSecurity)
}

// isRowSecurity goes by the routine, as the code is that of any missing right and the text is translated.
func isRowSecurity(err error) bool {
	var failure *pgconn.PgError
	return errors.As(err, &failure) && failure.Routine == "check_enable_rls"
}

// policiesInForce returns noPolicies, or a digest of the role and its policies.
func (s *source) policiesInForce(ctx context.Context) (string, error) {
	_, probe := s.conn.Exec(ctx, "SAVEPOINT probe; "+refuseFiltering+"; EXPLAIN "+s.selectWhere())
	if probe != nil && !isRowSecurity(probe) {
		return "", probe
	}
	// Planning locks every table that the source reads, which is how they are found.
	_, err := s.conn.Exec(ctx, "ROLLBACK TO probe; RELEASE probe; EXPLAIN "+s.selectWhere())
	if err != nil || probe == nil {
		return noPolicies, err
	}
	var policies string
	err = s.conn.QueryRow(ctx, `
		SELECT current_user || coalesce(string_agg(policy, ' ' ORDER BY policy), '') FROM (
			SELECT concat_ws(' ', tablename, permissive, qual) AS policy FROM pg_catalog.pg_policies
			WHERE cmd IN ('SELECT', 'ALL')
				AND EXISTS (SELECT FROM unnest(roles) AS role WHERE CASE WHEN role = 'public' THEN true ELSE pg_has_role(role, 'USAGE') END)
				AND (schemaname, tablename) IN (
					SELECT nspname, relname FROM pg_catalog.pg_locks
					JOIN pg_catalog.pg_class c ON c.oid = relation JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
					WHERE pid = pg_backend_pid())) AS policies`).Scan(&policies)
	return fmt.Sprintf("policies with SHA-256 %x", sha256.Sum256([]byte(policies))), err
}
