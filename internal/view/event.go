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

// EventTest is the type of a TestEvent.
const EventTest payment.EventType = "webhook.test"

// TestEvent is sent to one webhook on request. It is about no payment.
type TestEvent struct {
	ID        payment.EventID   `json:"id"`
	Type      payment.EventType `json:"type" example:"webhook.test"`
	Timestamp time.Time         `json:"timestamp"`
	Data      TestEventData     `json:"data"`
}

// TestEventData names the webhook that is tested.
type TestEventData struct {
	Webhook string `json:"webhook" doc:"Its id"`
}
