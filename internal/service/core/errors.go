package core

import (
	"errors"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// IsKind reports whether an error is a refusal of that kind.
func IsKind(err error, kind payment.ErrorKind) bool {
	failure, ok := errors.AsType[*payment.Error](err)
	return ok && failure.Kind == kind
}

// NotFoundAs turns the store's ErrNotFound into an error for the caller.
func NotFoundAs(err error, thing string) error {
	if errors.Is(err, store.ErrNotFound) {
		return payment.NotFound(thing)
	}
	return err
}

// UnlessNotFound drops the store's ErrNotFound.
func UnlessNotFound(err error) error {
	if errors.Is(err, store.ErrNotFound) {
		return nil
	}
	return err
}

// UnlessConflict drops the store's ErrConflict, for work that whoever won the race has done or will do.
func UnlessConflict(err error) error {
	if errors.Is(err, store.ErrConflict) {
		return nil
	}
	return err
}
