package store

import (
	"context"
	"errors"
)

// restoredMark is set on a database that may be behind what its service went on to do.
const restoredMark = "restored"

// MarkRestored tells the next start that the database was put back from a copy.
func MarkRestored(ctx context.Context, database string) error {
	if err := checkCreated(ctx, database); err != nil {
		return err
	}
	s, err := Open(ctx, database)
	if err != nil {
		return err
	}
	return errors.Join(s.setMark(restoredMark, "yes"), s.Close())
}

// IfRestored does some work on a database that is marked so, and then removes the mark.
func (s *Store) IfRestored(ctx context.Context, work func() error) error {
	if mark, err := s.mark(ctx, restoredMark); err != nil || mark == "" {
		return err
	}
	if err := work(); err != nil {
		return err
	}
	return s.exec(`DELETE FROM marks WHERE name = $1`, restoredMark)
}
