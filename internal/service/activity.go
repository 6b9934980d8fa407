package service

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

// How much activity is shown.
const (
	maxPaymentActivity = 200
	maxAccountActivity = 20
)

// record notes an action with the payment's change. The caller is zero for Recaudo itself.
func (e *edit) record(by Caller, action, detail string) *store.Activity {
	e.change.Activity = append(e.change.Activity, store.Activity{Subject: string(e.ID), Action: action, By: by.Name, Detail: detail, At: e.now})
	return &e.change.Activity[len(e.change.Activity)-1]
}

// Activity lists the latest queries of a payment and actions on it, newest first.
func (s *Service) Activity(ctx context.Context, caller Caller, id payment.ID) ([]store.Activity, error) {
	if _, err := s.Payment(ctx, caller, id); err != nil {
		return nil, err
	}
	return s.store.Activity(ctx, string(id), maxPaymentActivity)
}

// AccountActivity lists the latest changes to an account and its keys, newest first.
func (s *Service) AccountActivity(ctx context.Context, caller Caller, id payment.AccountID) ([]store.Activity, error) {
	if err := caller.CanManage(); err != nil {
		return nil, err
	}
	return s.store.Activity(ctx, string(id), maxAccountActivity)
}
