// Package alerts mails the shop when something needs a person.
//
// Every node looks for trouble, and compares what it finds with a shared log of what has been mailed. Nothing is queued:
// if the mail server is down, the next look finds the same trouble.
package alerts

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/mail"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/reports"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
)

// lookEvery is by the service's clock.
const lookEvery = 3 * time.Second

// Options are what a Watcher works with.
type Options struct {
	Env       *core.Env
	Accounts  *accounts.Directory
	Endpoints *webhooks.Endpoints
	Reports   *reports.Reports
	// Write puts alerts into words.
	Write func(Alerts) (subject, text string, err error)
	// Paused, if set, keeps the Watcher from looking for as long as it reports true.
	Paused func() bool
}

// Watcher is one node's part in it.
type Watcher struct {
	Options
	lookedAt time.Time
	burst    burst
	// costly has what the looks that read many rows last found.
	costly struct {
		lookedAt time.Time
		troubles []Trouble
	}
	database struct{ failingSince, triedAt, mailedAt time.Time }
}

// New makes a Watcher, for settings that name someone to alert.
func New(o Options) *Watcher { return &Watcher{Options: o} }

// Watch looks for trouble if it is time to, and mails what is new. It must be called often, and not twice at once.
func (w *Watcher) Watch(ctx context.Context) error {
	if w.Paused != nil && w.Paused() {
		return nil
	}
	now := w.Env.Now()
	if isWithin(lookEvery, w.lookedAt, now) {
		return nil
	}
	w.lookedAt = now
	err := w.mailWhatIsNew(ctx, now)
	return errors.Join(err, w.watchDatabase(ctx, err != nil))
}

func (w *Watcher) mailWhatIsNew(ctx context.Context, now time.Time) error {
	log, err := readLog(ctx, w.Env.Store)
	if err != nil || log.isTaken(now) {
		return err
	}
	// One kind that cannot be read must not hide the others.
	found, lookErr := w.look(ctx, log, now)
	news := log.news(found, now)
	if !w.burst.isOver(news, now) {
		return lookErr
	}
	log.TakenAt = now
	if err := log.save(w.Env.Store); errors.Is(err, store.ErrConflict) {
		return lookErr // another node is sending it
	} else if err != nil {
		return err
	}
	// After a failure the log stays taken for a while, which spaces the tries.
	if err := w.send(ctx, news); err != nil {
		return errors.Join(lookErr, err)
	}
	w.burst = burst{}
	log.noteMailed(news, w.Env.Now())
	return errors.Join(lookErr, log.save(w.Env.Store))
}

func (w *Watcher) send(ctx context.Context, alerts Alerts) error {
	subject, text, err := w.Write(alerts)
	if err != nil {
		return err
	}
	settings := w.Env.Config.Mail
	taken, err := mail.Sender{Settings: settings}.Send(ctx, mail.Message{To: settings.Alerts, Subject: subject, Text: text})
	if taken == 0 {
		return err
	}
	if err != nil {
		w.Env.Log.ErrorContext(ctx, "an alert did not go to everyone", "error", err)
	}
	w.Env.Log.InfoContext(ctx, "an alert was mailed", "subject", subject)
	return nil
}

// isWithin takes a time far ahead for one long past, since the clock that gave it has been set back.
func isWithin(span time.Duration, then, now time.Time) bool { return now.Sub(then).Abs() < span }
