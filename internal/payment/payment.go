package payment

import (
	"time"

	"github.com/recaudo/recaudo/money"
)

// Identifiers.
type (
	ID             string
	AttemptID      string
	RefundID       string
	EventID        string
	CardID         string
	SubscriptionID string
	AccountID      string
	// TransactionID is the gateway's id for a charge, refund or chargeback.
	TransactionID string
	// Token is the secret in a checkout URL.
	Token string
)

// Mode tells real money from tests.
type Mode string

// The modes.
const (
	Test Mode = "test"
	Live Mode = "live"
)

// Payment is an amount that a shop wants to collect, and all that is known about collecting it.
type Payment struct {
	ID               ID        `json:"id"`
	Token            Token     `json:"token"`
	Account          AccountID `json:"account"`
	Gateway          string    `json:"gateway"`
	Mode             Mode      `json:"mode"`
	GatewayReference string    `json:"gateway_reference"`
	CreatedAt        time.Time `json:"created_at"`
	Order
	// Subscription is set on a subscription's first payment and on its recurrences, which the gateway files under
	// the first's reference.
	Subscription          SubscriptionID `json:"subscription,omitempty"`
	SubscriptionReference string         `json:"subscription_reference,omitempty"`

	// The members keep the order in which they are stored. Each belongs to one of the model's jobs.

	Attempts         []Attempt       `json:"attempts,omitempty"`     // calls
	Transactions     []Transaction   `json:"transactions,omitempty"` // the ledger
	Refunds          []Refund        `json:"refunds,omitempty"`      // calls
	CapturesAndVoids []CaptureOrVoid `json:"instructions,omitempty"` // calls
	FollowUp         FollowUp        `json:"watch,omitzero"`
	Claims           []Claim         `json:"claims,omitempty"`      // follow-up
	Resolutions      []Resolution    `json:"resolutions,omitempty"` // follow-up
	// UnlistedRefunds last until the gateway lists them.
	UnlistedRefunds []UnlistedRefund `json:"unlisted_refunds,omitempty"`
	// DeclinedTries are the gateway's own tries at refunds that were not its last word, in the order seen.
	DeclinedTries []TransactionID `json:"declined_tries,omitempty"`
	// Closing is set by a cancellation at a gateway that can close links and vouchers.
	Closing *Closing `json:"closing,omitempty"`
	// Refusals are those of Observation that are already accounted for.
	Refusals []TransactionID `json:"refusals,omitempty"`
	// CardsSaved are the charges whose card has been stored.
	CardsSaved []TransactionID `json:"cards_saved,omitempty"`
	Canceled   bool            `json:"canceled,omitempty"`
	Expired    bool            `json:"expired,omitempty"`
	PaidLate   bool            `json:"paid_late,omitempty"`
	// Messages counts the notifications kept for this payment, and MessageBytes is their size.
	Messages     int          `json:"messages,omitempty"`
	MessageBytes int          `json:"message_bytes,omitempty"`
	FailedStarts FailedStarts `json:"failed_starts,omitzero"`
	Witness      Witness      `json:"witness,omitzero"`
	// Damaged is set when the payment could not be read or worked on. It is stored beside the document, which may be the cause.
	Damaged bool `json:"-"`

	// Settle derives these.
	Status     Status       `json:"status"`
	Review     []Flag       `json:"review,omitempty"`
	Paid       money.Amount `json:"paid"`
	Refunded   money.Amount `json:"refunded"`
	PaidAt     time.Time    `json:"paid_at,omitzero"`
	Version    int64        `json:"version"`
	Settlement Settlement   `json:"settlement,omitzero"`

	// changed is set by anything that the shop can see, until the next Settle.
	changed bool
}

// Open finishes a new payment: its first version, which has no event.
func (p *Payment) Open() {
	zero := money.New(0, p.Amount.Currency())
	p.Status = Open
	p.Paid = zero
	p.Refunded = zero
	p.Version = 1
}

// Cancel stops further attempts. Money that still arrives counts, and is flagged.
func (p *Payment) Cancel(now time.Time) error {
	switch p.Status {
	case Canceled:
		return nil
	case Open, Declined, Pending, Expired:
		p.Canceled = true
		p.changed = true
		if p.Terms != nil {
			p.CancelSubscription(now)
		}
		return nil
	default:
		return Conflict("not_cancelable", "the payment is %s and cannot be canceled; refund it instead", p.Status)
	}
}

// Changed reports whether anything but bookkeeping has changed since the last Settle.
func (p *Payment) Changed() bool { return p.changed }
