package store

import "context"

// A mark is a single named value.

func (s *Store) setMark(name, value string) error {
	return s.exec(`INSERT INTO marks (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, value)
}

// mark is empty until it is set.
func (s *Store) mark(ctx context.Context, name string) (value string, err error) {
	err = s.queryRow(ctx, `SELECT coalesce((SELECT value FROM marks WHERE name = $1), '')`, []any{name}, &value)
	return value, err
}

// replaceMark makes a change conflict unless the mark is still as it was read.
func (c *Change) replaceMark(name, read, next string) {
	c.guard(`INSERT INTO marks (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value WHERE marks.value = $3`, name, next, read)
}
