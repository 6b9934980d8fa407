package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
)

// logActivity notes an action with the payment's change. The caller is zero for Recaudo itself.
func (e *edit) logActivity(by access.Caller, action, detail string) *store.Activity {
	e.change.Activity = append(e.change.Activity, store.Activity{Subject: string(e.ID), Action: action, By: by.Name, Detail: detail, At: e.now})
	return &e.change.Activity[len(e.change.Activity)-1]
}

// Activity lists the latest queries of a payment and actions on it, newest first.
func (s Orders) Activity(ctx context.Context, caller access.Caller, id payment.ID) ([]store.Activity, error) {
	if _, err := s.paymentInScope(ctx, caller, id); err != nil {
		return nil, err
	}
	return s.env.Store.Activity(ctx, string(id), maxPaymentActivity)
}

const maxPaymentActivity = 200
