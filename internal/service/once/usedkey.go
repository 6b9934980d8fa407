package once

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

var errKeyReused = &payment.Error{Kind: payment.KindInvalid, Code: "idempotency_key_reused", Field: "Idempotency-Key",
	Message: "was used for a request with another path or body"}

// usedKey finds the earlier request that this one repeats, if its caller may still see what that one did.
// It fails with store.ErrNotFound if the key is new.
func (s *Requests) usedKey(ctx context.Context, request Request) (key store.IdempotencyKey, err error) {
	keys, err := s.earlierKeys(ctx, request)
	if err != nil {
		return key, err
	} else if len(keys) == 0 {
		return key, store.ErrNotFound
	}
	if request.Refunds != "" {
		// Another caller's key must not tell this one that the payment exists.
		if err := s.checkPayment(ctx, request.Scope, request.Refunds, "payment"); err != nil {
			return key, err
		}
	}
	same := slices.IndexFunc(keys, func(key store.IdempotencyKey) bool { return slices.Contains(request.Fingerprints, key.Fingerprint) })
	if same < 0 {
		return key, errKeyReused
	}
	return keys[same], s.checkStillInScope(ctx, request.Scope, keys[same])
}

// earlierKeys are those that would keep the request's own from being stored: its caller's, and its payment's.
func (s *Requests) earlierKeys(ctx context.Context, request Request) (keys []store.IdempotencyKey, err error) {
	add := func(key store.IdempotencyKey, readErr error) {
		if readErr == nil {
			keys = append(keys, key)
		}
		err = cmp.Or(err, core.UnlessNotFound(readErr))
	}
	add(s.env.Store.IdempotencyKey(ctx, request.Owner, request.Key))
	if request.Refunds != "" {
		add(s.env.Store.RefundKey(ctx, request.Refunds, request.Key))
	}
	return keys, err
}

// checkStillInScope keeps a stored answer from an API key whose accounts have been narrowed since.
func (s *Requests) checkStillInScope(ctx context.Context, scope Scope, key store.IdempotencyKey) error {
	if !scope.IsLimited() {
		return nil
	}
	kind, rest, _ := strings.Cut(key.Subject, "/")
	id, _, _ := strings.Cut(rest, "/")
	switch kind {
	case "payments":
		return s.checkPayment(ctx, scope, payment.ID(id), "payment")
	case "subscriptions":
		return s.checkPayment(ctx, scope, payment.SubscriptionID(id).First(), "subscription")
	case "events":
		event, err := s.env.Store.Event(ctx, payment.EventID(id))
		return cmp.Or(core.NotFoundAs(err, "event"), checkSees(scope, event.Account, "event"))
	case "webhooks":
		// The stored answer names the accounts that it then had. With no answer yet, Rebuild reads as the caller.
		var webhook struct{ Accounts []payment.AccountID }
		answered := json.Unmarshal(key.Answer, &webhook) == nil
		beyond := len(webhook.Accounts) == 0 || slices.ContainsFunc(webhook.Accounts, func(id payment.AccountID) bool { return !scope.Sees(id) })
		if answered && beyond {
			return payment.NotFound("webhook")
		}
		return nil
	case "cards":
		// The card may be gone, but the answer names its account. With no answer yet, Rebuild reads as the caller.
		var card struct{ Account payment.AccountID }
		if answered := json.Unmarshal(key.Answer, &card) == nil; answered {
			return checkSees(scope, card.Account, "card")
		}
		return nil
	}
	return scope.CanManage()
}

func (s *Requests) checkPayment(ctx context.Context, scope Scope, id payment.ID, thing string) error {
	record, err := s.env.Store.Payment(ctx, id)
	if err != nil {
		return core.NotFoundAs(err, thing)
	}
	return checkSees(scope, record.Account, thing)
}

func checkSees(scope Scope, account payment.AccountID, thing string) error {
	if !scope.Sees(account) {
		return payment.NotFound(thing)
	}
	return nil
}
