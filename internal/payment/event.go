package payment

// EventType names what happened: "payment." and the new status, or one of the constants.
type EventType string

// The event types that are not just a new status.
const (
	EventPaid            EventType = "payment.paid"
	EventUpdated         EventType = "payment.updated"
	EventNeedsReview     EventType = "payment.needs_review"
	EventSettled         EventType = "payment.settled"
	EventRefundSucceeded EventType = "refund.succeeded"
	EventRefundFailed    EventType = "refund.failed"
)

// EventTypes lists them all.
func EventTypes() []EventType {
	types := []EventType{EventUpdated, EventNeedsReview, EventSettled, EventRefundSucceeded, EventRefundFailed}
	for _, status := range Statuses {
		types = append(types, status.event())
	}
	return types
}

func (s Status) event() EventType { return EventType("payment." + s) }

// Event is something to tell the shop.
type Event struct {
	Type   EventType
	Refund RefundID
}
