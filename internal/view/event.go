package view

import (
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// Event is a list's item and a webhook's body.
type Event struct {
	ID        payment.EventID   `json:"id"`
	Type      payment.EventType `json:"type" example:"payment.paid"`
	Timestamp time.Time         `json:"timestamp"`
	RefundID  payment.RefundID  `json:"refund_id,omitempty"`
	Data      Payment           `json:"data" doc:"The payment as it then was"`
}
