package lyra

import (
	"cmp"
	"context"
	"time"

	"github.com/recaudo/recaudo/money"
)

// SubscriptionRequest starts a subscription on a saved card.
type SubscriptionRequest struct {
	// Subscription must have no ID: over REST, Lyra makes it.
	Subscription Subscription
	Token        string
	// OrderID comes back with every charge.
	OrderID, Description string
	Metadata             map[string]string
}

// SubscriptionRecord is a subscription as Lyra holds it. Lyra gives it no status.
type SubscriptionRecord struct {
	ID, Token, OrderID string
	Amount             money.Amount
	// RRule is the RFC 5545 rule, as Lyra wrote it.
	RRule string
	// Cancelled is zero unless the subscription was cancelled.
	Start, Cancelled time.Time
	// PastPayments counts the charges so far, and TotalPayments those planned.
	PastPayments, TotalPayments int

	_ extensible
}

// CreateSubscription starts a subscription and returns its id. A repeated call starts a second one.
func (c Client) CreateSubscription(ctx context.Context, p SubscriptionRequest) (id string, err error) {
	s := p.Subscription
	r := aboutToken(p.Token).optional("orderId", p.OrderID, orderID).optional("description", p.Description, freeText(255))
	if s.ID != "" {
		r.fail("subscriptionId", s.ID, "must be empty, since Lyra makes it")
	}
	r.price(r.members, s.Amount, c.Account.Brand)
	if s.hasInitialPrice() {
		r.checkedAmount("initialAmount", s.InitialAmount, 1)
		r.inRange("initialAmountNumber", int64(s.InitialCount), 1, maxCount)
		r.members["initialAmount"], r.members["initialAmountNumber"] = s.InitialAmount.Minor(), s.InitialCount
	}
	r.day("effectDate", s.Start)
	r.members["effectDate"] = s.Start.UTC().Format("2006-01-02T15:04:05-07:00")
	r.members["rrule"] = r.rule("rrule", s.Rule, s.Start)
	r.metadata(p.Metadata)
	answer, err := c.callFor(ctx, "Charge/CreateSubscription", r, "subscriptionId")
	return answer["subscriptionId"], err
}

// SubscriptionKey names a subscription, which Lyra finds only together with its card's token.
type SubscriptionKey struct{ ID, Token string }

// Subscription reads a subscription.
func (c Client) Subscription(ctx context.Context, key SubscriptionKey) (*SubscriptionRecord, error) {
	answer, err := c.callFor(ctx, "Subscription/Get", key.request(), "rrule")
	if err != nil {
		return nil, err
	}
	return &SubscriptionRecord{
		ID:            cmp.Or(answer["subscriptionId"], key.ID),
		Token:         cmp.Or(answer["paymentMethodToken"], key.Token),
		OrderID:       answer["orderId"],
		Amount:        answer.amount("amount", answer["currency"]),
		RRule:         answer["rrule"],
		Start:         answer.instant("effectDate"),
		Cancelled:     answer.instant("cancelDate"),
		PastPayments:  answer.int("pastPaymentsNumber"),
		TotalPayments: answer.int("totalPaymentsNumber"),
	}, nil
}

// CancelSubscription ends a subscription now. Charges that Lyra has already created stay.
func (c Client) CancelSubscription(ctx context.Context, key SubscriptionKey) error {
	return c.callForCode(ctx, "Subscription/Cancel", key.request())
}

func (k SubscriptionKey) request() *request {
	return aboutToken(k.Token).required("subscriptionId", k.ID, reference)
}
