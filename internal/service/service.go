// Package service holds the use cases. Each reads a payment, applies the model's rules, and commits the result
// together with its events. No transaction stays open across a call to a gateway.
package service

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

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
	// managed holds an openedAccount by id.
	managed sync.Map
	// contended lines up this node's retries on a payment, so that they do not keep undoing each other.
	contended keyedMutex[payment.ID]
	// moving lines up this node's refunds of a payment, and its buyer's clicks, so that each caller gets its own result.
	moving   keyedMutex[payment.ID]
	requests keyedMutex[[2]string]
}

// New makes a Service.
func New(o Options) *Service {
	return &Service{
		config: o.Config, accounts: o.Accounts, store: o.Store, log: o.Log, clock: o.Now, callers: indexCallers(o.Config.Keys),
		registry: o.Registry, metrics: metrics.New(), refusals: newRefusals(),
	}
}

// Now is the service's clock, at the precision that is stored.
func (s *Service) Now() time.Time { return s.clock().UTC().Truncate(time.Microsecond) }

// Secret is a key for signing what pages hand to browsers.
func (s *Service) Secret() []byte { return s.store.Secret() }

// accountOf refuses an account that has since been pointed at another gateway or mode, whose word on the payment means nothing.
func (s *Service) accountOf(ctx context.Context, p *payment.Payment) (*gateway.Account, error) {
	account, err := s.Account(ctx, p.Account)
	if isKind(err, payment.KindNotFound) || err == nil && !owns(account, p) {
		return nil, payment.Conflict("account_changed", "the payment's account %s is gone, or is not on %s in %s mode any more", p.Account, p.Gateway, p.Mode)
	}
	return account, err
}

func owns(account *gateway.Account, p *payment.Payment) bool {
	return account.ID == p.Account && account.Gateway == p.Gateway && account.Mode == p.Mode
}

// PublicURL is where buyers and gateways reach an account.
func (s *Service) PublicURL(ctx context.Context, id payment.AccountID) string {
	if account, err := s.Account(ctx, id); err == nil && account.PublicURL != "" {
		return account.PublicURL
	}
	return s.HomeURL()
}

// HomeURL is the service's own public URL.
func (s *Service) HomeURL() string { return s.config.PublicURL }

// NotifyURL is where an account's gateway must post.
func (s *Service) NotifyURL(ctx context.Context, id payment.AccountID) string {
	return s.PublicURL(ctx, id) + "/notify/" + string(id)
}

// ReturnURL is for a gateway's panel, where one return URL serves every payment.
func (s *Service) ReturnURL(ctx context.Context, id payment.AccountID) string {
	return s.PublicURL(ctx, id) + "/return/" + string(id)
}

// CheckoutURL is the link for the buyer.
func (s *Service) CheckoutURL(ctx context.Context, p *payment.Payment) string {
	return s.PublicURL(ctx, p.Account) + "/pay/" + string(p.Token)
}

// View shows a payment as shops see it.
func (s *Service) View(ctx context.Context, p *payment.Payment) view.Payment {
	return view.NewPayment(p, s.CheckoutURL(ctx, p))
}

func isKind(err error, kind payment.ErrorKind) bool {
	failure, ok := errors.AsType[*payment.Error](err)
	return ok && failure.Kind == kind
}

// named turns the store's ErrNotFound into an error for the caller.
func named(err error, thing string) error {
	if errors.Is(err, store.ErrNotFound) {
		return payment.NotFound(thing)
	}
	return err
}
