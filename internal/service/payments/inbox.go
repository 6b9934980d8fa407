package payments

import (
	"cmp"
	"context"
	"errors"
	"net/netip"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/wire"
)

// Receive takes a gateway's notification. It returns once an authentic message and its effects are on disk.
func (s Inbox) Receive(ctx context.Context, id payment.AccountID, message gateway.Message, source netip.Addr) (store.Outcome, error) {
	now := s.env.Now()
	stored := &store.Notification{
		ID: ids.New[store.NotificationID]("ntf", now), Account: id, Source: source.String(), ReceivedAt: now, Query: message.Query, Body: message.Body,
	}
	account, err := s.accounts.Get(ctx, id)
	if core.IsKind(err, payment.KindNotFound) {
		stored.Headers = signedHeaders(message, s.accounts.Drivers()...)
		return store.Refused, cmp.Or(s.keepForMissingAccount(ctx, stored, source), err)
	} else if err != nil {
		return "", err
	}
	stored.Headers = signedHeaders(message, account.Driver)
	notice, err := verify(account, message, source)
	if err != nil {
		s.keepRefused(ctx, stored, source, err)
		stored.Outcome = store.Refused
		if notice.Unsigned {
			// The signature failed, but the payment that it names may have changed. Query it as for an unsigned message.
			hint := *stored
			hint.ID = ids.New[store.NotificationID]("ntf", now)
			s.followUnsigned(ctx, account, notice, &hint)
		}
	} else if err = s.accept(ctx, account, notice, stored); err != nil {
		s.keepForDamagedPayment(ctx, stored, source, err)
		stored.Outcome = "not_stored"
	}
	s.metrics.Notification(id, stored.Outcome)
	return stored.Outcome, err
}

func verify(account *gateway.Account, message gateway.Message, source netip.Addr) (gateway.Notice, error) {
	notice, err := account.Page.ReadNotification(message)
	switch {
	case errors.Is(err, wire.ErrMalformed):
		return notice, &payment.Error{Kind: payment.KindMalformed, Code: "malformed", Message: err.Error()}
	case errors.Is(err, wire.ErrSignature):
		return notice, payment.Forbidden("wrong_signature", "%v", err)
	case errors.Is(err, wire.ErrAccount):
		return notice, payment.Forbidden("wrong_account", "%v", err)
	case err == nil && !notice.Unsigned && !account.Accepts(source):
		return notice, payment.Forbidden("wrong_source", "%s is not one of the gateway's addresses", source)
	}
	return notice, err
}

func (s *engine) accept(ctx context.Context, account *gateway.Account, notice gateway.Notice, stored *store.Notification) error {
	stored.Reference = notice.Reference
	stored.Cause = ""
	if notice.Reference == "" && notice.Translate == nil {
		return s.acceptUnnamed(ctx, account, notice, stored)
	}
	record, err := s.paymentNamed(ctx, account, notice.Reference)
	if notice.Unsigned {
		// Kept only if it leads to a query, so that a flood of them cannot fill the disk.
		stored.Outcome = store.Queried
		if err != nil {
			return core.UnlessNotFound(err)
		}
		return s.updateAlways(ctx, record, func(e *edit) {
			if s.promptQuery(e, account, notice.Lead) {
				e.keepMessage(stored, noNews)
			}
		})
	}
	if errors.Is(err, store.ErrNotFound) {
		stored.Outcome = store.UnknownReference
		if err := s.keepUnmatched(ctx, stored, notice.Signature); err != nil {
			return err
		}
		// A payment created meanwhile may have looked for such messages too early.
		if record, err = s.paymentNamed(ctx, account, notice.Reference); errors.Is(err, store.ErrNotFound) {
			return nil
		}
	}
	if err != nil {
		return err
	}
	return s.updateAlways(ctx, record, func(e *edit) {
		s.setQueryPolicy(e.Payment, account)
		var told news
		if notice.Translate != nil {
			stored.Outcome, told = applyNotice(e, notice.Translate(e.Payment), account.Proof)
		} else {
			stored.Outcome, told = applyLead(e, notice.Lead)
		}
		e.keepMessage(stored, told)
	})
}

// paymentNamed does not match a payment from before the account changed gateway or mode.
func (s *engine) paymentNamed(ctx context.Context, account *gateway.Account, reference string) (*store.Record, error) {
	record, err := s.env.Store.PaymentByReference(ctx, account.ID, reference)
	if err == nil && !accounts.Owns(account, record.Payment) {
		return nil, store.ErrNotFound
	}
	return record, err
}

// applyLead takes a signed message that proves nothing, and only names a transaction. No buyer holds such a signature.
func applyLead(e *edit, lead payment.TransactionID) (store.Outcome, news) {
	isNew := e.RecordLead(lead, true, e.now)
	e.PromptQuery(e.now)
	if isNew {
		return store.Queried, someNews
	}
	return store.Queried, noNews
}

// applyNotice applies what a message proves, and notes what it only claims.
func applyNotice(e *edit, observations []payment.Observation, proof gateway.Proof) (outcome store.Outcome, told news) {
	if len(observations) == 0 {
		return store.Ignored, noNews
	}
	outcome = store.Repeated
	for _, seen := range observations {
		known := e.Knows(seen.Transaction)
		believed := !seen.Doubtful && proof != gateway.ProofQuery
		switch {
		case known && e.messagesAreSpent():
			// It could only change details, which a replay can do without end. It is not kept, so it changes none.
			continue
		case believed:
			if e.Observe(e.now, seen) {
				outcome = store.Applied
				told = max(told, newsOf(seen))
			}
			continue
		case known:
		case e.FollowUp.CanQuery():
			outcome = store.Queried
		default:
			outcome = store.Unproven
		}
		if e.RecordClaim(seen, e.now) {
			told = max(told, newsOf(seen))
		}
	}
	if outcome == store.Applied && slices.ContainsFunc(observations, func(seen payment.Observation) bool {
		return seen.Kind == payment.KindCharge && seen.State.HoldsMoney() && !e.Counts(seen.Transaction)
	}) {
		return store.AmountMismatch, told
	}
	return outcome, told
}
