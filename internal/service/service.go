// Package service holds the use cases. Each reads a payment, applies the model's rules, and commits the result
// together with its events. No transaction stays open across a call to a gateway.
package service

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/metrics"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// Options are what a Service is made of.
type Options struct {
	Config   *config.Config
	Accounts map[payment.AccountID]*gateway.Account
	Registry gateway.Registry
	Store    *store.Store
	Log      *slog.Logger
	Now      func() time.Time
}

// Service runs the use cases.
type Service struct {
	config   *config.Config
	accounts map[payment.AccountID]*gateway.Account
	store    *store.Store
	log      *slog.Logger
	clock    func() time.Time
	metrics  *metrics.Metrics
	refusals *refusals
	ready    readiness
	callers  map[string]Caller
	registry gateway.Registry
	// mistakeWarnings paces what is logged in place of a strict refusal.
	mistakeWarnings *rate.Limiter
	// managed holds an openedAccount by id.
	managed sync.Map
	// contended lines up this node's retries on a payment, so that they do not keep undoing each other.
	contended keyedMutex[payment.ID]
	// moving lines up this node's refunds of a payment, and its buyer's clicks, so that each caller gets its own result.
	moving keyedMutex[payment.ID]
	// requests lines up this node's requests by caller and idempotency key.
	requests keyedMutex[[2]string]
}

// New makes a Service.
func New(o Options) *Service {
	return &Service{
		config: o.Config, accounts: o.Accounts, store: o.Store, log: o.Log, clock: o.Now, callers: indexCallers(o.Config.Keys),
		registry: o.Registry, metrics: metrics.New(), refusals: newRefusals(), mistakeWarnings: newMistakeWarnings(),
	}
}

// Now is the service's clock, at the precision that is stored.
func (s *Service) Now() time.Time { return s.clock().UTC().Truncate(time.Microsecond) }

// Secret is a key for signing what pages hand to browsers.
func (s *Service) Secret() []byte { return s.store.Secret() }

// View shows a payment as shops see it.
func (s *Service) View(ctx context.Context, p *payment.Payment) view.Payment {
	return view.NewPayment(p, s.CheckoutURL(ctx, p))
}
