// Package core is what the use cases share: the settings, the database, the clock, paging and a few error helpers.
package core

import (
	"log/slog"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/store"
)

// Env is what every use case works with.
type Env struct {
	Config *config.Config
	Store  *store.Store
	Log    *slog.Logger
	clock  func() time.Time
	// mistakeWarnings paces what is logged in place of a strict refusal.
	mistakeWarnings *rate.Limiter
}

// NewEnv makes an Env.
func NewEnv(settings *config.Config, database *store.Store, log *slog.Logger, now func() time.Time) *Env {
	return &Env{Config: settings, Store: database, Log: log, clock: now, mistakeWarnings: newMistakeWarnings()}
}

// Now is the service's clock, at the precision that is stored.
func (e *Env) Now() time.Time { return e.clock().UTC().Truncate(time.Microsecond) }

// Covers reads a filter in which empty means all.
func Covers[T comparable](filter []T, value T) bool {
	return len(filter) == 0 || slices.Contains(filter, value)
}
