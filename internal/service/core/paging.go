package core

import (
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// Listing is a request for a page of a list.
type Listing struct {
	// Account narrows the list, if set.
	Account payment.AccountID
	Cursor  string
	Limit   int
}

// Page is part of a list.
type Page[T any] struct {
	Items []T
	// Next is the cursor of the next page; empty on the last.
	Next string
}

// Paged cuts a list that was read with one item more than the limit, which tells whether there is a next page.
func Paged[T any, ID ~string](items []T, l Listing, id func(T) ID) Page[T] {
	if len(items) <= l.Limit {
		return Page[T]{Items: items}
	}
	return Page[T]{items[:l.Limit], string(id(items[l.Limit-1]))}
}

// PagedBySize is Paged for items that may be so large that fewer than the limit fill a page.
func PagedBySize[T store.Sized, ID ~string](items []T, l Listing, id func(T) ID) Page[T] {
	l.Limit = min(l.Limit, store.Fitting(items))
	return Paged(items, l, id)
}
