// Package once makes a request with an idempotency key happen once. The key commits with the request's first change,
// so that neither can exist without the other.
package once

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	keyLife = 31 * 24 * time.Hour
	// A request at work renews its key every heartbeat. A key not renewed for keyLease was cut off by a crash.
	heartbeat = 2 * time.Second
	keyLease  = 3 * heartbeat
	keyPoll   = 25 * time.Millisecond
)

// Requests runs the requests that have an idempotency key.
type Requests struct {
	env *core.Env
	// running lines up this node's requests by owner and key.
	running core.KeyedMutex[[2]string]
}

// New makes a Requests.
func New(env *core.Env) *Requests { return &Requests{env: env} }

// Scope is what a caller may see today, which can be less than when its key was first used.
type Scope interface {
	IsLimited() bool
	Sees(payment.AccountID) bool
	CanManage() error
}

// Answer is a response, as a repeat of its request gets it.
type Answer struct {
	Status int
	Body   []byte
}

// Request is a request with an idempotency key.
type Request struct {
	// Owner names the API key.
	Owner string
	Scope Scope
	Key   string
	// Fingerprints are those that the same request may have had; the first is stored.
	Fingerprints []string
	// Refunds is the payment that the request refunds, if it does. Such a key is kept for good, and holds whichever
	// API key repeats it.
	Refunds payment.ID
	// Secret is set where the answer must not be stored. A repeat gets Rebuild's.
	Secret bool
	// Run does the work.
	Run func(context.Context) Answer
	// Rebuild answers from the present state of what Run changed, after a crash lost Run's answer.
	Rebuild func(subject string) Answer
}

// Do runs a request unless its key was used, and otherwise gives the first answer again.
func (s *Requests) Do(ctx context.Context, request Request) (answer Answer, replayed bool, err error) {
	defer s.running.Lock([2]string{request.Owner, request.Key})()
	for {
		key, err := s.usedKey(ctx, request)
		switch {
		case errors.Is(err, store.ErrNotFound):
			if answer, beaten := s.runFirst(ctx, request); !beaten {
				return answer, false, nil
			}
		case err != nil:
			return Answer{}, false, err
		case key.Status != 0:
			return Answer{key.Status, key.Answer}, true, nil
		case s.env.Now().After(key.BusyUntil):
			answer := request.Rebuild(key.Subject)
			if answer.Status >= http.StatusMultipleChoices {
				return answer, true, nil
			}
			if err := s.env.Store.AnswerKey(key.Owner, key.Name, answer.Status, answer.Body); err != nil {
				return Answer{}, false, err
			}
		default:
			select {
			case <-ctx.Done():
				return Answer{}, false, ctx.Err()
			case <-time.After(keyPoll):
			}
		}
	}
}

func (s *Requests) runFirst(ctx context.Context, request Request) (answer Answer, beaten bool) {
	t := &ticket{key: store.IdempotencyKey{
		Owner: request.Owner, Name: request.Key, Payment: request.Refunds, Fingerprint: request.Fingerprints[0],
	}}
	if request.Refunds == "" {
		t.key.ExpiresAt = s.env.Now().Add(keyLife)
	}
	done := make(chan struct{})
	defer close(done)
	go s.renew(ctx, t, done)

	answer = request.Run(context.WithValue(ctx, ticketKey{}, t))
	if !t.claimed.Load() {
		// The refusal may be the very effect of this request's twin on another node.
		twins, _ := s.earlierKeys(ctx, request) // the refusal stands if they cannot be read
		return answer, t.beaten || len(twins) > 0
	}
	var err error
	switch {
	case answer.Status == http.StatusBadGateway:
		// A gateway's failure is reported only when no money moved, so a repeat may try again.
		err = s.env.Store.ForgetKey(t.key.Owner, t.key.Name)
	case request.Secret:
		err = s.env.Store.ExtendKey(t.key.Owner, t.key.Name, s.env.Now())
	case answer.Status < http.StatusInternalServerError:
		// Our own failure says nothing of how the change ended, so its repeat is answered from the state instead.
		err = s.env.Store.AnswerKey(t.key.Owner, t.key.Name, answer.Status, answer.Body)
	}
	if err != nil {
		s.env.Log.ErrorContext(ctx, "an idempotent answer was not stored", "error", err)
	}
	return answer, false
}

func (s *Requests) renew(ctx context.Context, t *ticket, done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case <-time.After(heartbeat):
		}
		if !t.claimed.Load() {
			continue
		}
		if err := s.env.Store.ExtendKey(t.key.Owner, t.key.Name, s.env.Now().Add(keyLease)); err != nil {
			s.env.Log.ErrorContext(ctx, "an idempotency key was not renewed", "error", err)
		}
	}
}
