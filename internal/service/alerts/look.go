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
	queriesGrace     = 30 * time.Minute
	lateQueriesGrace = 24 * time.Hour
	// An event is worth a mail from stuckAfter until it is stuckUntil old.
	stuckAfter  = time.Hour
	stuckUntil  = 7 * 24 * time.Hour
	costlyEvery = 5 * time.Minute
)

func (w *Watcher) look(ctx context.Context, log *mailLog, now time.Time) (Alerts, error) {
	found, err := w.newReviews(ctx, log)
	for _, find := range []func(context.Context, time.Time) ([]Trouble, error){
		w.missingAccounts, w.refusedCredentials, w.refusedNotifications, w.failingEndpoints, w.lookCostly, w.lateQueries,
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

func (w *Watcher) lookCostly(ctx context.Context, now time.Time) ([]Trouble, error) {
	if isWithin(costlyEvery, w.costly.lookedAt, now) {
		return w.costly.troubles, nil
	}
	stopped, stoppedErr := w.stoppedNotifications(ctx)
	undelivered, undeliveredErr := w.undeliveredEvents(ctx, now)
	w.costly.lookedAt = now
	w.costly.troubles = slices.Concat(stopped, undelivered)
	return w.costly.troubles, errors.Join(stoppedErr, undeliveredErr)
}

func (w *Watcher) stoppedNotifications(ctx context.Context) (troubles []Trouble, _ error) {
	accounts, err := w.Accounts.List(ctx, access.Caller{})
	if err != nil {
		return nil, err
	}
	silent, err := w.Reports.Silent(ctx, view.Each(accounts, func(a *gateway.Account) payment.AccountID { return a.ID }))
	for _, account := range silent {
		troubles = append(troubles, Trouble{Kind: NotificationsStopped, Account: account.ID, Since: account.Since})
	}
	return troubles, err
}

// undeliveredEvents finds what failingEndpoints cannot: a shop that takes all but some events, or a webhook that is gone.
func (w *Watcher) undeliveredEvents(ctx context.Context, now time.Time) (troubles []Trouble, _ error) {
	failing, err := w.failingEndpoints(ctx, now)
	if err != nil {
		return nil, err
	}
	stuck, err := w.Endpoints.Stuck(ctx, now.Add(-stuckUntil), now.Add(-stuckAfter))
	for _, s := range stuck {
		if alreadyTold := slices.ContainsFunc(failing, func(t Trouble) bool { return t.Webhook == s.Webhook }); !alreadyTold {
			troubles = append(troubles, Trouble{Kind: EventsUndelivered, Webhook: s.Webhook, Name: s.Name, Count: s.Events})
		}
	}
	return troubles, err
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
		wait := now.Sub(front.Since)
		if front.Priority >= payment.PriorityOpen || front.Priority == payment.PriorityLate && wait > lateQueriesGrace {
			waits[front.Account] = max(waits[front.Account], wait)
		}
	}
	for _, account := range slices.Sorted(maps.Keys(waits)) {
		if waits[account] > queriesGrace {
			troubles = append(troubles, Trouble{Kind: QueriesBehind, Account: account, Wait: waits[account]})
		}
	}
	return troubles, nil
}
