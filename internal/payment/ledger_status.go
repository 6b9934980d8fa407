package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Status sums up a payment.
type Status string

// The statuses. A payment has the first that applies.
const (
	ChargedBack       Status = "charged_back"
	Refunded          Status = "refunded"
	PartiallyRefunded Status = "partially_refunded"
	Paid              Status = "paid"
	PartiallyPaid     Status = "partially_paid"
	Authorized        Status = "authorized"
	Canceled          Status = "canceled"
	Pending           Status = "pending"
	Expired           Status = "expired"
	Declined          Status = "declined"
	Open              Status = "open"
)

// Statuses lists them all.
var Statuses = []Status{
	Open, Pending, Declined, Authorized, PartiallyPaid, Paid, PartiallyRefunded, Refunded, ChargedBack, Canceled, Expired,
}

// Payable reports whether the status leaves room for the buyer to pay.
func (s Status) Payable() bool { return s == Open || s == Declined || s == Pending }

// AwaitsMoney reports whether more is still to be paid or captured.
func (s Status) AwaitsMoney() bool { return s.Payable() || s == Authorized || s == PartiallyPaid }

func (p *Payment) settleStatus(book ledger, now time.Time) (events []Event) {
	charged, refunded, chargedBack := book.totals()
	before, chargedBefore := p.Status, p.Paid.Minor()
	p.Status = p.derive(charged, refunded, chargedBack, p.withdrawnParts(book))
	p.Paid = money.New(charged, p.Amount.Currency())
	p.Refunded = money.New(refunded, p.Amount.Currency())

	firstPaid := p.PaidAt.IsZero() && (p.Status == Paid || p.Status == PartiallyRefunded)
	if firstPaid {
		p.PaidAt = now
		events = append(events, Event{Type: EventPaid})
	}
	switch {
	case p.Status == PartiallyPaid && before == PartiallyPaid && charged != chargedBefore:
		events = append(events, Event{Type: EventUpdated})
	case p.Status == before || p.Status == Paid && firstPaid:
	case p.Status == Paid:
		events = append(events, Event{Type: EventUpdated})
	default:
		events = append(events, Event{Type: p.Status.event()})
	}
	p.changed = p.changed || len(events) > 0
	return events
}

// withdrawnParts sums the parts that went back before the order was seen whole, as when a second card fails.
// They must not add up with the parts of a later try.
func (p *Payment) withdrawnParts(book ledger) (minor int64) {
	for _, b := range book {
		if p.PaidAt.IsZero() && p.Plan == nil && b.counted && b.charge.Amount != p.Amount && b.kept() == 0 {
			minor += b.charge.Amount.Minor()
		}
	}
	return minor
}

// FallsShort reports whether parts of the order are paid and nothing is under way to complete it.
func (p *Payment) FallsShort() bool {
	return p.Status == PartiallyPaid && p.Plan == nil && !p.hasCharge(StatePending, StateAuthorized)
}

func (p *Payment) derive(charged, refunded, chargedBack, withdrawn int64) Status {
	asked := p.Amount.Minor()
	switch {
	case charged-refunded-chargedBack >= asked:
		return Paid
	case chargedBack > 0:
		return ChargedBack
	case charged > 0 && refunded >= charged:
		return Refunded
	case charged-withdrawn >= asked:
		return PartiallyRefunded
	case charged > 0:
		return PartiallyPaid
	case p.hasCountedCharge(StateAuthorized):
		return Authorized
	case p.Canceled || slices.ContainsFunc(p.Transactions, p.voidsOrder):
		return Canceled
	case p.hasCharge(StatePending):
		return Pending
	case p.Expired:
		return Expired
	case p.hasCharge(StateDeclined, StateLapsed, StateCaptureFailed) || p.hasCountedCharge(StateVoided):
		return Declined
	}
	return Open
}

// voidsOrder tells a void that calls the sale off from one by which a gateway releases the first part of a split
// payment whose second part failed. After that one the buyer may try again.
func (p *Payment) voidsOrder(t Transaction) bool {
	if t.Kind != KindCharge || t.State != StateVoided || !p.Counts(t) {
		return false
	}
	byShop := slices.ContainsFunc(p.CapturesAndVoids, func(i CaptureOrVoid) bool { return i.Charge == t.ID && i.IsVoid() })
	return t.Amount == p.Amount || p.Plan != nil || byShop
}

func (p *Payment) hasCharge(states ...State) bool {
	return slices.ContainsFunc(p.Transactions, func(t Transaction) bool {
		return t.Kind == KindCharge && slices.Contains(states, t.State)
	})
}

func (p *Payment) hasCountedCharge(state State) bool {
	return slices.ContainsFunc(p.Transactions, func(t Transaction) bool {
		return t.Kind == KindCharge && t.State == state && p.Counts(t)
	})
}

// MainCharge is the charge that best explains the status, or nil: the latest that took money, else the latest
// that is pending, else the latest that failed.
func (p *Payment) MainCharge() *Transaction {
	for _, matches := range []func(*Transaction) bool{
		func(t *Transaction) bool { return t.State.HoldsMoney() && p.Counts(*t) },
		func(t *Transaction) bool { return t.State == StatePending },
		func(t *Transaction) bool { return t.State != StateAbandoned && !t.State.HoldsMoney() },
	} {
		if charge := findLast(p.Transactions, func(t *Transaction) bool { return t.Kind == KindCharge && matches(t) }); charge != nil {
			return charge
		}
	}
	return nil
}
