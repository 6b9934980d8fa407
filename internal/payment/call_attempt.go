package payment

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// MaxAttempts bounds the attempts that a shop or buyer can start on one payment.
const MaxAttempts = 25

// Method is a way to pay, such as "card", "pse" or "efecty".
type Method string

// The methods that are not particular to a gateway.
const (
	MethodHosted       Method = "hosted"
	MethodCard         Method = "card"
	MethodSubscription Method = "subscription"
	MethodCash         Method = "cash"
)

// Attempt is one try to pay. It has at most one charge: a second try on a gateway's page is another attempt.
type Attempt struct {
	Call
	ID     AttemptID `json:"id"`
	Method Method    `json:"method"`
	// Reference is what the gateway sees.
	Reference string `json:"reference"`
	// Key is the adapter's own mark for the attempt, such as a transaction id that it drew.
	Key       string    `json:"key,omitempty"`
	CreatedAt time.Time `json:"created_at"`
	// Nonce tells a buyer's double click from a second try.
	Nonce string `json:"nonce,omitempty"`
	// Language is the one in which the buyer was reading the checkout page.
	Language Language `json:"language,omitempty"`
	// Link is the gateway's id for a payment link that is open and that can be closed.
	Link string `json:"link,omitempty"`
	// Undelivered is set while the buyer has not been handed the voucher, QR code or bank's address without which
	// the charge can take no money.
	Undelivered bool          `json:"undelivered,omitempty"`
	Action      *Action       `json:"action,omitempty"`
	Charge      TransactionID `json:"charge,omitempty"`
	// GivenUpAt is when it was failed because the gateway had not known it for a day.
	GivenUpAt time.Time `json:"given_up_at,omitzero"`
}

// CanAttempt says why the buyer may not start another attempt, or returns nil.
func (p *Payment) CanAttempt(now time.Time) error {
	switch {
	case !p.Status.Payable():
		return Conflict("not_payable", "the payment is %s and takes no more attempts", p.Status)
	case p.IsRecurrence():
		return Conflict("not_payable", "the payment is a subscription's charge, which only the gateway makes")
	case !now.Before(p.ExpiresAt):
		return Conflict("not_payable", "the payment has expired and takes no more attempts")
	case p.Confirming() || slices.ContainsFunc(p.Attempts, p.inProgress):
		return Conflict("attempt_in_progress", "an earlier attempt may still be charged; wait for its result")
	case len(p.Attempts) >= MaxAttempts:
		return Conflict("too_many_attempts", "the payment has had %d attempts; create a new one", MaxAttempts)
	}
	return nil
}

// inProgress reports a pending charge that may take money whatever the buyer does now. One that the buyer can simply
// leave unpaid does not stand in the way of another method.
func (p *Payment) inProgress(a Attempt) bool {
	charge := p.Transaction(KindCharge, a.Charge)
	if charge == nil || charge.State != StatePending {
		return false
	}
	showsCode := a.Action != nil && (a.Action.Type == ActionVoucher || a.Action.Type == ActionQR)
	return !charge.isUnpaidVoucher() && !showsCode && !a.Undelivered
}

// mayHaveCharged reports a direct attempt whose charge is unseen, and may have taken money.
func (a Attempt) mayHaveCharged() bool {
	return a.Charge == "" && a.inFlight() && !a.LostItsStep()
}

// LostItsStep reports an attempt whose answer was lost with the step that the buyer needed, so that it can take no money.
func (a Attempt) LostItsStep() bool {
	return a.Undelivered && a.Stage == StageUnknown && a.Action == nil
}

// NextAttempt is the attempt that AddAttempt would add. Where a gateway refuses a used reference, later attempts add a suffix.
func (p *Payment) NextAttempt(method Method, reusableReference bool, now time.Time) Attempt {
	number := len(p.Attempts) + 1
	attempt := Attempt{ID: AttemptID(p.childID("att", number)), Method: method, Reference: p.GatewayReference, CreatedAt: now}
	if !reusableReference {
		attempt.Reference = p.referenceOf(number)
	}
	return attempt
}

func (p *Payment) referenceOf(attempt int) string {
	if attempt == 1 {
		return p.GatewayReference
	}
	// The id's tail keeps the suffix from colliding with a reference that a shop chose, such as "1042-2".
	return p.GatewayReference + "-" + strconv.Itoa(attempt) + strings.ToUpper(string(p.ID[max(0, len(p.ID)-4):]))
}

// AddAttempt records an attempt from NextAttempt.
func (p *Payment) AddAttempt(attempt Attempt, now time.Time) error {
	if err := p.CanAttempt(now); err != nil {
		return err
	}
	for i := range p.Attempts {
		// A form is bulky and good for one use.
		if action := p.Attempts[i].Action; action != nil && action.Type == ActionForm {
			p.Attempts[i].Action = nil
		}
	}
	p.Attempts = append(p.Attempts, attempt)
	p.changed = true
	return nil
}

// References are all that the gateway may know the payment by.
func (p *Payment) References() []string {
	references := []string{p.GatewayReference}
	add := func(reference string) {
		if !slices.Contains(references, reference) {
			references = append(references, reference)
		}
	}
	for _, attempt := range p.Attempts {
		add(attempt.Reference)
	}
	for _, reference := range p.FollowUp.PossibleReferences {
		add(reference)
	}
	return references
}

// HasAttemptKey reports whether one of this payment's attempts has the key.
func (p *Payment) HasAttemptKey(key string) bool {
	return key != "" && slices.ContainsFunc(p.Attempts, func(a Attempt) bool { return strings.EqualFold(a.Key, key) })
}

func (p *Payment) bindAttempt(charge Transaction, now time.Time) {
	attempt := find(p.Attempts, func(a *Attempt) bool { return a.Charge == charge.ID })
	if attempt == nil {
		attempt = findLast(p.Attempts, func(a *Attempt) bool {
			return a.Charge == "" && a.Reference == charge.Reference && (charge.Key == "" || a.Key == "" || strings.EqualFold(a.Key, charge.Key))
		})
	}
	if attempt == nil {
		// The charge's key is not copied: only a key that we drew may vouch for a message.
		next := p.NextAttempt(MethodHosted, true, now)
		if p.IsRecurrence() {
			next.Method = MethodSubscription
		}
		if charge.Reference != "" {
			next.Reference = charge.Reference
		}
		p.Attempts = append(p.Attempts, next)
		attempt = &p.Attempts[len(p.Attempts)-1]
	}
	// The way to a hosted page is spent once the page has made a charge.
	pageSpent := attempt.Method == MethodHosted && attempt.Charge == ""
	attempt.Charge = charge.ID
	if charge.State != StatePending || pageSpent {
		attempt.Action = nil
	}
}

func (p *Payment) childID(prefix string, number int) string {
	return prefix + strings.TrimPrefix(string(p.ID), "pay") + "_" + strconv.Itoa(number)
}

// HasReference reports whether a gateway reference is this payment's.
func (p *Payment) HasReference(reference string) bool {
	return slices.Contains(p.References(), reference)
}
