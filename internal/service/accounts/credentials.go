package accounts

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/wire"
)

// retryCredentialsAfter bounds the calls that a node adds for one account, whatever strangers make fail.
const retryCredentialsAfter = 5 * time.Minute

// suspicions are the accounts at which a call has failed. A call can fail for many reasons, so only a ping decides.
type suspicions struct {
	mu       sync.Mutex
	accounts map[payment.AccountID]bool
	// triedAt belongs to FollowCredentials.
	triedAt map[payment.AccountID]time.Time
}

// Suspect notes that a gateway refused a call.
func (s *Directory) Suspect(id payment.AccountID) {
	s.suspicions.mu.Lock()
	defer s.suspicions.mu.Unlock()
	s.suspicions.accounts[id] = true
}

// NoteFailure is Suspect for an adapter's error, which may be nil or of any kind.
func (s *Directory) NoteFailure(id payment.AccountID, err error) {
	if isRefusal(err) {
		s.Suspect(id)
	}
}

// isRefusal tells a gateway's no from a failure to reach it.
func isRefusal(err error) bool {
	return errors.Is(err, wire.ErrRefused) || errors.Is(err, gateway.ErrQueriesBarred)
}

// FollowCredentials tries those that are suspect or were refused, and notes the verdict for every node. It must not
// run twice at once.
func (s *Directory) FollowCredentials(ctx context.Context) error {
	refused, err := s.env.Store.RefusedCredentials(ctx)
	if err != nil {
		return err
	}
	s.suspicions.mu.Lock()
	toTry := maps.Clone(s.suspicions.accounts)
	s.suspicions.mu.Unlock()
	for id := range refused {
		toTry[id] = true
	}
	for id := range toTry {
		if s.env.Now().Sub(s.suspicions.triedAt[id]).Abs() < retryCredentialsAfter {
			continue
		}
		s.suspicions.triedAt[id] = s.env.Now()
		s.suspicions.mu.Lock()
		delete(s.suspicions.accounts, id)
		s.suspicions.mu.Unlock()
		_, wasRefused := refused[id]
		err = errors.Join(err, s.judgeCredentials(ctx, id, wasRefused))
	}
	return err
}

func (s *Directory) judgeCredentials(ctx context.Context, id payment.AccountID, wasRefused bool) error {
	account, err := s.Get(ctx, id)
	if err != nil && !core.IsKind(err, payment.KindNotFound) {
		return err
	}
	var verdict error
	if account != nil && account.Querier != nil {
		verdict = ping(ctx, account)
	}
	switch {
	case isRefusal(verdict) && !wasRefused:
		s.env.Log.ErrorContext(ctx, "a gateway refuses an account's credentials", "account", id, "error", verdict)
		return s.env.Store.NoteCredentialsRefused(id, s.env.Now())
	case verdict == nil && wasRefused:
		return s.env.Store.NoteCredentialsTaken(id)
	}
	return nil
}
