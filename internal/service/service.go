// Package service puts the use cases together. Each subject has a package of its own, and they import one way:
//
//	alerts, statements
//	payments, cards, reports
//	accounts, webhooks
//	access
//	once
//	core
package service

import (
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/metrics"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/cards"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/service/reports"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/service/webhooks"
)

// Options are what the use cases are made of.
type Options struct {
	Env *core.Env
	// Accounts are those of the settings file.
	Accounts map[payment.AccountID]*gateway.Account
	Registry gateway.Registry
	// WebhookRetries replaces the waits between a webhook's tries, if set.
	WebhookRetries []time.Duration
}

// Services are all the use cases. A handler or a job takes only those that it uses.
type Services struct {
	Env        *core.Env
	Requests   *once.Requests
	Keys       *access.Keys
	Sessions   *access.Sessions
	Accounts   *accounts.Directory
	Endpoints  *webhooks.Endpoints
	Events     *webhooks.Events
	Sender     *webhooks.Sender
	Orders     payments.Orders
	Checkout   payments.Checkout
	Inbox      payments.Inbox
	Worker     payments.Worker
	Cards      *cards.Cards
	Reports    *reports.Reports
	Statements *statements.Statements
	Health     *reports.Health
}

// New makes the use cases.
func New(o Options) Services {
	env, measures := o.Env, metrics.New()
	directory := accounts.New(env, o.Accounts, o.Registry)
	keys := access.NewKeys(env, directory.Check)
	endpoints := webhooks.NewEndpoints(env, directory.Check)
	s := Services{
		Env: env, Requests: once.New(env), Keys: keys, Sessions: access.NewSessions(env, keys), Accounts: directory,
		Endpoints: endpoints, Events: webhooks.NewEvents(env, endpoints), Sender: webhooks.NewSender(env, endpoints, o.WebhookRetries),
		Cards: cards.New(env, directory), Reports: reports.New(env), Health: reports.NewHealth(env, measures),
	}
	s.Orders, s.Checkout, s.Inbox, s.Worker = payments.New(env, directory, s.Events, measures)
	s.Statements = statements.New(env, directory, s.Worker)
	return s
}
