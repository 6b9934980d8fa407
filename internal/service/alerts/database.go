package alerts

import (
	"context"
	"time"
)

// databaseGrace outlasts a restart or a failover.
const databaseGrace = 2 * time.Minute

// watchDatabase cannot use the shared log, so each node speaks for itself.
func (w *Watcher) watchDatabase(ctx context.Context, suspect bool) error {
	state := &w.database
	suspect = suspect || w.Env.Store.LastWriteFailed()
	var failure error
	if suspect {
		failure = w.Env.Store.Probe(w.Env.Now())
	}
	if failure == nil {
		state.failingSince = time.Time{}
		return nil
	}
	now := w.Env.Now()
	if state.failingSince.IsZero() {
		state.failingSince = now
		w.Env.Log.ErrorContext(ctx, "the database cannot be written", "error", failure)
	}
	trouble := Trouble{Kind: DatabaseFailing, Since: state.failingSince}
	if isWithin(databaseGrace, state.failingSince, now) || isWithin(takenFor, state.triedAt, now) || !trouble.isNews(state.mailedAt, now) {
		return nil
	}
	state.triedAt = now
	if err := w.send(ctx, Alerts{Troubles: []Trouble{trouble}}); err != nil {
		return err
	}
	state.mailedAt = now
	return nil
}
