package gateway

import (
	"context"
	"errors"
	"net/url"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Rehearsal is what the rehearse command must know of a gateway. It can do with the zero value, and then says less.
type Rehearsal struct {
	// Approve, Decline and LeavePending tell the merchant how to get that result on the gateway's page.
	Approve, Decline, LeavePending Label
	// PendingMethods limit the page for the payment that is left pending.
	PendingMethods []string
	// PendingNeedsQuery is set where no notification tells of a pending payment.
	PendingNeedsQuery bool
	// RefusesTestRefunds is set where only a live account can refund.
	RefusesTestRefunds bool
	// UnreliableTestNotifications is set where a test account's may be missing, or fail verification.
	UnreliableTestNotifications bool
	// SameDayRefund says how the refund of a sale just made differs from a later one.
	SameDayRefund Label
	// Least is the smallest sale, where the gateway publishes one.
	Least money.Amount

	// These are remedies: for refused API credentials, barred queries, a refused form, no notification and a wrong signature on one.
	Credentials, Barred, Form, Notifications, Signature Label

	// Public names, with spaces between, the members of messages that hold no secret, card or personal data.
	// A report keeps a value only if its own name and those of all the objects around it are here.
	// "messages.*" stands for every member of messages.
	Public string
	// Receipt reads what the gateway says of an approved sale.
	Receipt func(context.Context, Trial) Receipt
	Points  []Point
}

// Receipt has zero members for what the gateway does not show.
type Receipt struct {
	Tax       *money.Amount
	ChargedAt time.Time
}

// ShownTax reads a tax in major units, and is nil if there is none to read.
func ShownTax(text string, currency money.Currency) *money.Amount {
	tax, err := money.ParseNumber(text, currency)
	if err != nil {
		return nil
	}
	return &tax
}

// ShownTaxInCents is ShownTax for minor units.
func ShownTaxInCents(text string, currency money.Currency) *money.Amount {
	minor, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return nil
	}
	return new(money.New(minor, currency))
}

// Point is something about a gateway that no source confirms, and that a test account can settle.
type Point struct {
	ID string
	// Statement is what the simulator assumes.
	Statement Label
	Try       Try
}

// Try tries a statement, after a sale on a test account. It may make test payments of its own.
type Try func(context.Context, Trial) Verdict

// NewPoint takes the statement in English and in Spanish.
func NewPoint(id, english, spanish string, try Try) Point {
	return Point{id, Label{english, spanish}, try}
}

// RefundNotifies tries whether a refund is followed by a notification. If the sale was not, silence says nothing.
func RefundNotifies(_ context.Context, trial Trial) Verdict {
	if trial.Refund == nil || trial.Sale.Signed == 0 {
		return NotTried
	}
	return Holds(trial.Refund.Signed > 0)
}

// Opposite tries the statement that says the contrary.
func Opposite(try Try) Try {
	return func(ctx context.Context, trial Trial) Verdict {
		verdict := try(ctx, trial)
		if verdict == NotTried {
			return NotTried
		}
		return Holds(verdict == Different)
	}
}

// Verdict is how a point's statement fared.
type Verdict string

// The verdicts.
const (
	Confirmed Verdict = "confirmed"
	Different Verdict = "different"
	NotTried  Verdict = "not_tried"
)

// Holds is the verdict on a statement that has been tried.
func Holds(isTrue bool) Verdict {
	if isTrue {
		return Confirmed
	}
	return Different
}

// Accepted is the verdict on a statement that a call is allowed. A call that got no answer settles nothing.
func Accepted(err error) Verdict {
	if err != nil && !errors.Is(err, wire.ErrRefused) {
		return NotTried
	}
	return Holds(err == nil)
}

// Trial is what a rehearsal has seen so far.
type Trial struct {
	// A scene is nil unless it was played to its end. Refund is the sale again, once money has gone back.
	Sale, Refund, Pending *Scene
	// Amount is a small one that the account takes.
	Amount money.Amount
	// NewReference gives one that no order has.
	NewReference func() string
	// LastAnswer gives the latest answer to any of the adapter's calls, as Scene.Said does.
	LastAnswer func() url.Values
}

// Scene is one payment at one moment.
type Scene struct {
	Reference string
	Charge    payment.TransactionID
	// IsPartial is set for a refund of less than the sale.
	IsPartial bool
	// Signed and Refused count the notifications since the scene began.
	Signed, Refused int
	// Said has the members of those notifications and of the answers to a query, under their paths: "result.payload.id".
	// A list adds nothing to a path.
	Said url.Values
}

// Latest is the latest of some times in RFC 3339, and zero if none can be read.
func Latest(times []string) (latest time.Time) {
	for _, text := range times {
		if at, err := time.Parse(time.RFC3339, text); err == nil && at.After(latest) {
			latest = at
		}
	}
	return latest
}

// In gives the label in a language, which is English for any but Spanish.
func (l Label) In(language payment.Language) string {
	if language == payment.Spanish {
		return l.Spanish
	}
	return l.English
}
