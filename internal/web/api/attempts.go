package api

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/view"
)

// AttemptRequest starts an attempt.
type AttemptRequest struct {
	Method payment.Method `json:"method" maxLength:"40" example:"hosted"`
}

type attemptInput struct {
	PaymentPath
	Body AttemptRequest
}

func (a *api) createAttempt(ctx context.Context, caller service.Caller, in *attemptInput) (view.Payment, error) {
	return a.show(ctx)(a.service.Attempt(ctx, caller, in.ID, service.NewAttempt{Method: in.Body.Method}))
}
