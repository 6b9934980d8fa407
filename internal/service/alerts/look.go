package alerts

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

const (
	maxFlaggedShown = 10
	endpointGrace   = 15 * time.Minute
	// refusalsWithin outlasts most outages of a mail server.
	refusalsWithin = 12 * time.Hour
	// queriesGrace is the bound that the guarantees give for finding a lost notification.
	queriesGrace = 30 * time.Minute
	// silenceEvery is rare, since it reads many payments.
	silenceEvery = 5 * time.Minute
)

func (w *Watcher) look(ctx context.Context, log *mailLog, now time.Time) (Alerts, error) {
	found, err := w.newReviews(ctx, log)
	for _, find := range []func(context.Context, time.Time) ([]Trouble, error){
		w.missingAccounts, w.refusedCredentials, w.refusedNotifications, w.stoppedNotifications, w.failingEndpoints, w.lateQueries,
	} {
		troubles, findErr := find(ctx, now)
		found.Troubles = append(found.Troubles, troubles...)
		err = errors.Join(err, findErr)
	}
	return found, err
}

func (w *Watcher) newReviews(ctx context.Context, log *mailLog) (Alerts, error) {
	flagged, err := w.Env.Store.FlaggedAfter(ctx, log.ReviewsUpTo, maxFlaggedShown)
	if err != nil {
		return Alerts{}, err
	}
	if allResolved := flagged.Count == 0 && flagged.UpTo != log.ReviewsUpTo; allResolved {
		log.ReviewsUpTo = flagged.UpTo
		if err := log.save(w.Env.Store); !errors.Is(err, store.ErrConflict) {
			return Alerts{}, err
		}
	}
	found := Alerts{Reviews: flagged.Count, reviewsUpTo: flagged.UpTo}
	for _, id := range flagged.First {
		record, err := w.Env.Store.PaymentOrOutline(ctx, id)
		if err != nil {
			return Alerts{}, err
		}
		found.Flagged = append(found.Flagged, record.Payment)
	}
	return found, nil
}

func (w *Watcher) missingAccounts(context.Context, time.Time) (troubles []Trouble, _ error) {
	for _, missing := range w.Accounts.Missing(access.Caller{}) {
		troubles = append(troubles, Trouble{Kind: AccountMissing, Account: missing.ID, Count: missing.Payments})
	}
	return troubles, nil
}

func (w *Watcher) refusedCredentials(ctx context.Context, _ time.Time) (troubles []Trouble, _ error) {
	refused, err := w.Env.Store.RefusedCredentials(ctx)
	for _, id := range slices.Sorted(maps.Keys(refused)) {
		troubles = append(troubles, Trouble{Kind: CredentialsRefused, Account: id, Since: refused[id]})
	}
	return troubles, err
}

// refusedNotifications gives no Since, so a stranger who posts forgeries causes one mail a day.
func (w *Watcher) refusedNotifications(ctx context.Context, now time.Time) (troubles []Trouble, _ error) {
	refusals, err := w.Env.Store.RefusalsSince(ctx, now.Add(-refusalsWithin))
	for _, r := range refusals {
		if hasOwnAlert := r.Cause == "account_missing" || r.Cause == "payment_damaged"; !hasOwnAlert {
			troubles = append(troubles, Trouble{Kind: NotificationsRefused, Account: r.Account, Cause: r.Cause, Count: r.Count})
		}
	}
	return troubles, err
}

func (w *Watcher) stoppedNotifications(ctx context.Context, now time.Time) ([]Trouble, error) {
	if isWithin(silenceEvery, w.silence.lookedAt, now) {
		return w.silence.troubles, nil
	}
	w.silence.lookedAt = now
	accounts, err := w.Accounts.List(ctx, access.Caller{})
	if err != nil {
		return nil, err
	}
	silent, err := w.Reports.Silent(ctx, view.Each(accounts, func(a *gateway.Account) payment.AccountID { return a.ID }))
	w.silence.troubles = nil
	for _, account := range silent {
		w.silence.troubles = append(w.silence.troubles, Trouble{Kind: NotificationsStopped, Account: account.ID, Since: account.Since})
	}
	return w.silence.troubles, err
}

func (w *Watcher) failingEndpoints(ctx context.Context, now time.Time) (troubles []Trouble, _ error) {
	failing, err := w.Endpoints.Failing(ctx)
	for _, webhook := range failing {
		if now.Sub(webhook.FailingSince) >= endpointGrace {
			troubles = append(troubles, Trouble{Kind: EndpointFailing, Webhook: webhook.ID, Name: webhook.Name, Since: webhook.FailingSince})
		}
	}
	return troubles, err
}

// lateQueries leaves out the priorities that are meant to wait while an account is busy.
func (w *Watcher) lateQueries(ctx context.Context, now time.Time) (troubles []Trouble, _ error) {
	fronts, err := w.Env.Store.LongestQueued(ctx)
	if err != nil {
		return nil, err
	}
	waits := map[payment.AccountID]time.Duration{}
	for _, front := range fronts {
		if front.Priority >= payment.PriorityOpen {
			waits[front.Account] = max(waits[front.Account], now.Sub(front.Since))
		}
	}
	for _, account := range slices.Sorted(maps.Keys(waits)) {
		if waits[account] > queriesGrace {
			troubles = append(troubles, Trouble{Kind: QueriesBehind, Account: account, Wait: waits[account]})
		}
	}
	return troubles, nil
}
