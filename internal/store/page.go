package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/recaudo/recaudo/internal/payment"
)

// Page bounds a list.
type Page struct {
	// Accounts is the caller's scope; empty means all.
	Accounts []payment.AccountID
	// Cursor is the id of the last item already seen.
	Cursor string
	Limit  int
}

const (
	// pageBytes holds a hundred payments that have all the metadata allowed.
	pageBytes = 6 << 20
	// batchBytes is for work that goes through many rows.
	batchBytes = 1 << 20
)

// Sized is a row that may be large.
type Sized interface{ Size() int }

// Fitting counts the items of a list that make a page. A list that ended early has one more, to show that it goes on.
func Fitting[T Sized](items []T) int {
	bytes := 0
	for i, item := range items {
		if bytes >= pageBytes {
			return i
		}
		bytes += item.Size()
	}
	return len(items)
}

var errPageFull = errors.New("the page is full")

// collectWithin is collect for rows that may be large. It stops one row after maxBytes.
func collectWithin[T Sized](ctx context.Context, e *engine, maxBytes int, query string, args []any, scan func(*sql.Rows) (T, error)) (list []T, err error) {
	bytes := 0
	err = e.query(ctx, query, args, func(rows *sql.Rows) error {
		item, err := scan(rows)
		if err != nil {
			return err
		}
		list = append(list, item)
		if bytes >= maxBytes {
			return errPageFull
		}
		bytes += item.Size()
		return nil
	})
	if errors.Is(err, errPageFull) {
		return list, nil
	}
	return list, err
}
