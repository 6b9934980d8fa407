package service

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/store"
)

const maxSignedHeader = 1 << 10

func signedHeaders(account *gateway.Account, message gateway.Message) map[string]string {
	headers := map[string]string{}
	for _, name := range account.SignedHeaders {
		if value := message.Header.Get(name); value != "" && len(value) <= maxSignedHeader {
			headers[name] = value
		}
	}
	return headers
}

func needsLookup(account *gateway.Account, notice gateway.Notice) bool {
	return notice.Reference == "" && notice.Lead != "" && account.Finder != nil
}

// acceptUnnamed takes a message that names no payment. A signed one is acknowledged before the gateway is asked
// whose its transaction is, since that answer may be late.
func (s *Service) acceptUnnamed(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) error {
	stored.Outcome = store.Ignored
	change := &store.Change{Message: stored}
	switch lookup := needsLookup(account, notice); {
	case notice.Unsigned && lookup && s.unsignedLookups.Allow():
		if err := s.lookUp(ctx, account, notice, stored); err != nil {
			s.log.InfoContext(ctx, "an unsigned message led nowhere", "account", account.ID, "error", err)
		}
		return nil
	case notice.Unsigned:
		return nil
	case lookup:
		stored.Outcome, change.LookUp = store.UnknownReference, true
	}
	return s.store.Commit(change, stored.ReceivedAt)
}

func (s *Service) lookUp(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) (err error) {
	askCtx, cancel := context.WithTimeout(ctx, quickLook)
	defer cancel()
	if notice.Reference, err = account.Finder.Reference(askCtx, notice.Lead); err != nil {
		return explained(account, err)
	} else if notice.Reference == "" {
		notice.Lead = ""
	}
	return s.accept(ctx, account, notice, stored)
}

// LookUp finds the payment of a stored message that named only a transaction. It fails if it is worth trying again.
func (s *Service) LookUp(ctx context.Context, id store.NotificationID) error {
	stored, err := s.store.Notification(ctx, id)
	if err != nil || stored.Payment != "" {
		return unlessNotFound(err)
	}
	account, err := s.Account(ctx, stored.Account)
	if err != nil {
		return err
	}
	return s.replay(ctx, account, &stored)
}
