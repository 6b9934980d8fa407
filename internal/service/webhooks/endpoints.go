package webhooks

import (
	"cmp"
	"context"
	"net"
	"slices"
	"sync"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// Endpoints are the URLs to which events are posted: those of the settings file, and those added at run time.
type Endpoints struct {
	*registry
	reach  reach
	poster *poster
	// checkAccount fails for an account that does not exist.
	checkAccount func(context.Context, payment.AccountID) error
	// changing lines up this node's changes, each of which would make the others start again.
	changing sync.Mutex
}

// NewEndpoints makes an Endpoints.
func NewEndpoints(env *core.Env, checkAccount func(context.Context, payment.AccountID) error) *Endpoints {
	allowed := reach{networks: env.Config.WebhookNetworks, lookUp: net.DefaultResolver.LookupNetIP}
	return &Endpoints{registry: newRegistry(env), reach: allowed, poster: newPoster(allowed), checkAccount: checkAccount}
}

// List lists those wholly within the caller's scope: first those of the settings, and then the oldest.
func (s *Endpoints) List(ctx context.Context, caller access.Caller, l core.Listing) (core.Page[Webhook], error) {
	if _, err := caller.Page(l); err != nil {
		return core.Page[Webhook]{}, err
	}
	known, err := s.current(ctx)
	if err != nil {
		return core.Page[Webhook]{}, err
	}
	found := slices.DeleteFunc(slices.Clone(known.all), func(e *endpoint) bool {
		otherAccount := l.Account != "" && !core.Covers(e.Accounts, l.Account)
		return !e.isWithin(caller) || otherAccount || string(e.ID) <= l.Cursor
	})
	slices.SortFunc(found, func(a, b *endpoint) int { return cmp.Compare(a.ID, b.ID) })
	page := core.Paged(found, l, func(e *endpoint) store.WebhookID { return e.ID })
	shown, err := s.show(ctx, caller, page.Items...)
	return core.Page[Webhook]{Items: shown, Next: page.Next}, err
}

// Get reads one that is wholly within the caller's scope.
func (s *Endpoints) Get(ctx context.Context, caller access.Caller, id store.WebhookID) (Webhook, error) {
	e, err := s.find(ctx, caller, id)
	if err != nil {
		return Webhook{}, err
	}
	shown, err := s.show(ctx, caller, e)
	return shown[0], err
}

func (s *Endpoints) find(ctx context.Context, caller access.Caller, id store.WebhookID) (*endpoint, error) {
	known, err := s.current(ctx)
	if err != nil {
		return nil, err
	}
	return known.find(caller, id)
}

func (s *snapshot) find(caller access.Caller, id store.WebhookID) (*endpoint, error) {
	i := slices.IndexFunc(s.all, func(e *endpoint) bool { return e.ID == id && e.isWithin(caller) })
	if i < 0 {
		return nil, payment.NotFound("webhook")
	}
	return s.all[i], nil
}

// show adds how each is doing.
func (s *Endpoints) show(ctx context.Context, caller access.Caller, endpoints ...*endpoint) (shown []Webhook, _ error) {
	outages, outagesErr := s.env.Store.Outages(ctx)
	backlogs, backlogsErr := s.env.Store.CountUndelivered(ctx, caller.Accounts)
	for _, e := range endpoints {
		webhook := e.shownTo(caller)
		webhook.Undelivered = backlogs[e.lane()]
		if i := slices.IndexFunc(outages, func(o store.Outage) bool { return o.Endpoint == e.lane() }); i >= 0 && !e.Disabled {
			webhook.FailingSince = outages[i].FailingSince
		}
		shown = append(shown, webhook)
	}
	return shown, cmp.Or(outagesErr, backlogsErr)
}

const maxActivity = 20

// Activity lists the latest changes to an endpoint, newest first.
func (s *Endpoints) Activity(ctx context.Context, caller access.Caller, id store.WebhookID) ([]store.Activity, error) {
	if _, err := s.find(ctx, caller, id); err != nil {
		return nil, err
	}
	return s.env.Store.Activity(ctx, string(id), maxActivity)
}
