package service

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

var errKeyReused = &payment.Error{Kind: payment.KindInvalid, Code: "idempotency_key_reused", Field: "Idempotency-Key",
	Message: "was used for a request with another path or body"}

// usedKey finds the earlier request that this one repeats, if its caller may still see what that one did.
// It fails with store.ErrNotFound if the key is new.
func (s *Service) usedKey(ctx context.Context, request KeyedRequest) (key store.IdempotencyKey, err error) {
	keys, err := s.earlierKeys(ctx, request)
	if err != nil {
		return key, err
	} else if len(keys) == 0 {
		return key, store.ErrNotFound
	}
	if request.Refunds != "" {
		// Another caller's key must not tell this one that the payment exists.
		if _, err := s.Payment(ctx, request.Caller, request.Refunds); err != nil {
			return key, err
		}
	}
	same := slices.IndexFunc(keys, func(key store.IdempotencyKey) bool { return slices.Contains(request.Fingerprints, key.Fingerprint) })
	if same < 0 {
		return key, errKeyReused
	}
	return keys[same], s.checkStillInScope(ctx, request.Caller, keys[same])
}

// earlierKeys are those that would keep the request's own from being stored: its caller's, and its payment's.
func (s *Service) earlierKeys(ctx context.Context, request KeyedRequest) (keys []store.IdempotencyKey, err error) {
	add := func(key store.IdempotencyKey, readErr error) {
		if readErr == nil {
			keys = append(keys, key)
		}
		err = cmp.Or(err, unlessNotFound(readErr))
	}
	add(s.store.IdempotencyKey(ctx, request.Caller.Name, request.Key))
	if request.Refunds != "" {
		add(s.store.RefundKey(ctx, request.Refunds, request.Key))
	}
	return keys, err
}

// checkStillInScope keeps a stored answer from an API key whose accounts have been narrowed since.
func (s *Service) checkStillInScope(ctx context.Context, caller Caller, key store.IdempotencyKey) (err error) {
	if len(caller.Accounts) == 0 {
		return nil
	}
	kind, rest, _ := strings.Cut(key.Subject, "/")
	id, _, _ := strings.Cut(rest, "/")
	switch kind {
	case "payments":
		_, err = s.Payment(ctx, caller, payment.ID(id))
	case "subscriptions":
		_, err = s.Subscription(ctx, caller, payment.SubscriptionID(id))
	case "events":
		_, err = s.Event(ctx, caller, payment.EventID(id))
	case "cards":
		// The card may be gone, but the answer names its account. With no answer yet, Rebuild reads as the caller.
		var card struct{ Account payment.AccountID }
		if json.Unmarshal(key.Answer, &card) == nil && !caller.Sees(card.Account) {
			err = payment.NotFound("card")
		}
	default:
		err = caller.CanManage()
	}
	return err
}
