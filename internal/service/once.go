package service

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	keyLife = 31 * 24 * time.Hour
	// A request at work renews its key every heartbeat. A key not renewed for keyLease was cut off by a crash.
	heartbeat = 2 * time.Second
	keyLease  = 3 * heartbeat
	keyPoll   = 25 * time.Millisecond
)

// Answer is a response, as a repeat of its request gets it.
type Answer struct {
	Status int
	Body   []byte
}

// KeyedRequest is a request with an idempotency key.
type KeyedRequest struct {
	Caller Caller
	Key    string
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

// ticket travels in the context to the request's first change, with which the key commits.
type ticket struct {
	key     store.IdempotencyKey
	claimed atomic.Bool
	// beaten is set when another node committed the key first.
	beaten bool
}

type ticketKey struct{}

// Once runs a request unless its key was used, and otherwise gives the first answer again.
func (s *Service) Once(ctx context.Context, request KeyedRequest) (answer Answer, replayed bool, err error) {
	defer s.requests.lock([2]string{request.Caller.Name, request.Key})()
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
		case s.Now().After(key.BusyUntil):
			answer := request.Rebuild(key.Subject)
			if answer.Status >= http.StatusMultipleChoices {
				return answer, true, nil
			}
			if err := s.store.AnswerKey(key.Owner, key.Name, answer.Status, answer.Body); err != nil {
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

func (s *Service) runFirst(ctx context.Context, request KeyedRequest) (answer Answer, beaten bool) {
	t := &ticket{key: store.IdempotencyKey{
		Owner: request.Caller.Name, Name: request.Key, Payment: request.Refunds, Fingerprint: request.Fingerprints[0],
	}}
	if request.Refunds == "" {
		t.key.ExpiresAt = s.Now().Add(keyLife)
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
		err = s.store.ForgetKey(t.key.Owner, t.key.Name)
	case request.Secret:
		err = s.store.ExtendKey(t.key.Owner, t.key.Name, s.Now())
	case answer.Status < http.StatusInternalServerError:
		// Our own failure says nothing of how the change ended, so its repeat is answered from the state instead.
		err = s.store.AnswerKey(t.key.Owner, t.key.Name, answer.Status, answer.Body)
	}
	if err != nil {
		s.log.ErrorContext(ctx, "an idempotent answer was not stored", "error", err)
	}
	return answer, false
}

func (s *Service) renew(ctx context.Context, t *ticket, done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case <-time.After(heartbeat):
		}
		if !t.claimed.Load() {
			continue
		}
		if err := s.store.ExtendKey(t.key.Owner, t.key.Name, s.Now().Add(keyLease)); err != nil {
			s.log.ErrorContext(ctx, "an idempotency key was not renewed", "error", err)
		}
	}
}

// withoutTicket is for changes that a request makes on its way, and that are not what it asked for.
func withoutTicket(ctx context.Context) context.Context {
	return context.WithValue(ctx, ticketKey{}, (*ticket)(nil))
}

// commitOnce commits a change, with the request's idempotency key if this is its first.
func (s *Service) commitOnce(ctx context.Context, change *store.Change, subject string) error {
	now := s.Now()
	t, _ := ctx.Value(ticketKey{}).(*ticket)
	if t == nil || t.claimed.Load() {
		return s.store.Commit(change, now)
	}
	key := t.key
	key.Subject, key.BusyUntil = subject, now.Add(keyLease)
	change.Key = &key
	err := s.store.Commit(change, now)
	t.claimed.Store(err == nil)
	if t.beaten = errors.Is(err, store.ErrDuplicateKey); t.beaten {
		return payment.Conflict("idempotency_key_in_use", "another request has this Idempotency-Key")
	}
	return err
}
