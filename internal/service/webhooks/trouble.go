package webhooks

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// anyone is the reader of a mail, to whom no token in a URL is shown.
var anyone = access.Caller{ReadOnly: true}

// Failing lists the enabled endpoints whose last try failed.
func (s *Endpoints) Failing(ctx context.Context) ([]Webhook, error) {
	outages, err := s.env.Store.Outages(ctx)
	if err != nil || len(outages) == 0 {
		return nil, err
	}
	known, err := s.recent(ctx)
	if err != nil {
		return nil, err
	}
	var failing []Webhook
	for _, outage := range outages {
		if e := known.byLane[outage.Endpoint]; e != nil && !e.Disabled && !outage.FailingSince.IsZero() {
			webhook := e.shownTo(anyone)
			webhook.FailingSince = outage.FailingSince
			failing = append(failing, webhook)
		}
	}
	return failing, nil
}

// Stuck counts the events that one endpoint has not taken.
type Stuck struct {
	// Webhook is empty for one that has left the settings.
	Webhook store.WebhookID
	Name    string
	Events  int
}

// Stuck lists those of a span of time, leaving out the endpoints that someone has disabled or deleted.
func (s *Endpoints) Stuck(ctx context.Context, from, until time.Time) (stuck []Stuck, _ error) {
	counts, err := s.env.Store.CountStuck(ctx, from, until)
	if err != nil {
		return nil, err
	}
	known, err := s.recent(ctx)
	if err != nil {
		return nil, err
	}
	for _, lane := range slices.Sorted(maps.Keys(counts)) {
		switch e := known.byLane[lane]; {
		case e != nil && !e.Disabled:
			stuck = append(stuck, Stuck{e.ID, e.nameFor(anyone), counts[lane]})
		case e == nil && !isAddedLane(lane):
			stuck = append(stuck, Stuck{"", nameFor(anyone, lane), counts[lane]})
		}
	}
	return stuck, nil
}

// Examine says what keeps the added endpoints from getting their events. It changes nothing, and its error is one that
// would stop a start or every delivery to an endpoint.
func (s *Endpoints) Examine(ctx context.Context) (warnings []string, _ error) {
	known, err := s.current(ctx)
	if err != nil {
		return nil, err
	}
	for _, e := range known.all {
		if e.broken != nil {
			return warnings, e.broken
		}
		if !e.added || e.Disabled {
			continue
		}
		if err := s.reach.checkURL(ctx, e.URL); err != nil {
			warnings = append(warnings, fmt.Sprintf("the webhook %s (%s) gets nothing: its %v", e.ID, e.nameFor(anyone), err))
		}
		for _, account := range e.Accounts {
			if core.IsKind(s.checkAccount(ctx, account), payment.KindNotFound) {
				warnings = append(warnings, fmt.Sprintf("the webhook %s (%s) is for the account %s, which does not exist", e.ID, e.nameFor(anyone), account))
			}
		}
	}
	return warnings, nil
}
