package service

import (
	"context"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// maxActivity is how much of a subject's activity is shown.
const maxActivity = 200

// record notes an action with the payment's change. The caller is zero for Recaudo itself.
func (e *edit) record(by Caller, action, detail string) *store.Activity {
	e.change.Activity = append(e.change.Activity, store.Activity{Subject: string(e.ID), Action: action, By: by.Name, Detail: detail, At: e.now})
	return &e.change.Activity[len(e.change.Activity)-1]
}

// Verdict is a person's word on a flag.
type Verdict struct {
	Flag    payment.Flag
	Target  string
	Outcome payment.Stage
	Note    string
}

// Resolve clears a review flag. Where the verdict decides an outcome, the gateway is first given one more chance to.
func (s *Service) Resolve(ctx context.Context, caller Caller, id payment.ID, verdict Verdict) (*payment.Payment, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	note := strings.TrimSpace(verdict.Note)
	if note == "" {
		return nil, payment.Invalid("note", "must say what you found")
	}
	if account, err := s.accountOf(ctx, record.Payment); err == nil && account.Querier != nil && verdict.Outcome != "" {
		if err := s.askBriefly(ctx, record, account); err != nil {
			return nil, err
		}
	}
	err = s.update(ctx, record, func(e *edit) error {
		e.record(caller, "resolve", strings.TrimSpace(string(verdict.Flag)+" "+string(verdict.Outcome))).Note = note
		return e.Resolve(payment.Resolution{Flag: verdict.Flag, At: e.now}, verdict.Target, verdict.Outcome)
	})
	return record.Payment, err
}

// Activity lists the latest queries of a payment and actions on it, newest first.
func (s *Service) Activity(ctx context.Context, caller Caller, id payment.ID) ([]store.Activity, error) {
	if _, err := s.Payment(ctx, caller, id); err != nil {
		return nil, err
	}
	return s.store.Activity(ctx, string(id), maxActivity)
}

// AccountActivity lists the latest changes to an account and its keys, newest first.
func (s *Service) AccountActivity(ctx context.Context, caller Caller, id payment.AccountID) ([]store.Activity, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	return s.store.Activity(ctx, string(id), 20)
}
