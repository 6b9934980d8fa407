// Package payments is the money path. Each use case reads a payment, applies the model's rules, and commits the result
// together with its events (update.go). No transaction stays open across a call to a gateway (call.go, query.go).
package payments

import (
	"time"

	"golang.org/x/time/rate"

	"github.com/recaudo/recaudo/internal/metrics"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/webhooks"
)

// Orders is the shop's side: it creates payments, and captures, cancels and refunds them.
type Orders struct{ *engine }

// Checkout is the buyer's side, which needs no API key but a payment's token.
type Checkout struct{ *engine }

// Inbox is the gateways' side: it takes their notifications.
type Inbox struct{ *engine }

// Worker does what nobody waits for.
type Worker struct{ *engine }

// engine is what the four sides share. Every change to a payment goes through its update.
type engine struct {
	env      *core.Env
	accounts *accounts.Directory
	events   *webhooks.Events
	metrics  *metrics.Metrics
	refusals *refusals
	// clockRepairs keeps a node whose clock stays ahead from having the others read every payment again and again.
	clockRepairs *rate.Limiter
	// contended lines up this node's retries on a payment, so that they do not keep undoing each other.
	contended core.KeyedMutex[payment.ID]
	// moving lines up this node's refunds of a payment, and its buyer's clicks, so that each caller gets its own result.
	moving core.KeyedMutex[payment.ID]
	// unmatched lines up the replays of one signature.
	unmatched core.KeyedMutex[string]
}

// New makes the four sides.
func New(env *core.Env, directory *accounts.Directory, events *webhooks.Events, m *metrics.Metrics) (Orders, Checkout, Inbox, Worker) {
	shared := &engine{env: env, accounts: directory, events: events, metrics: m, refusals: newRefusals(), clockRepairs: rate.NewLimiter(rate.Every(time.Hour), 3)}
	return Orders{shared}, Checkout{shared}, Inbox{shared}, Worker{shared}
}
