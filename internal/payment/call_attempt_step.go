package payment

import (
	"cmp"
	"reflect"
	"slices"
	"time"
)

// ActionType is what the buyer must do next.
type ActionType string

// The next actions.
const (
	ActionForm     ActionType = "form"
	ActionRedirect ActionType = "redirect"
	ActionVoucher  ActionType = "voucher"
	ActionWait     ActionType = "wait"
	ActionQR       ActionType = "qr"
)

// Action is the buyer's next step.
type Action struct {
	Type      ActionType        `json:"type"`
	URL       string            `json:"url,omitempty"`
	Fields    map[string]string `json:"fields,omitempty"`
	Code      string            `json:"code,omitempty"`
	Image     string            `json:"image,omitempty"`
	ExpiresAt time.Time         `json:"expires_at,omitzero"`
	// Details are what else the buyer must quote, such as a transfer's reference.
	Details map[string]string `json:"details,omitempty"`
}

// The details of an action that pages know.
const (
	StepReference    = "reference"
	StepBank         = "bank"
	StepAgreement    = "agreement"
	StepVerification = "verification_code"
)

// NeedsBuyer reports whether a charge takes no money until the buyer has been handed this step.
func (t ActionType) NeedsBuyer() bool {
	return t == ActionRedirect || t == ActionVoucher || t == ActionQR
}

// NextAction is what the buyer should do to finish the last attempt, or nil.
func (p *Payment) NextAction() *Action {
	if len(p.Attempts) == 0 || !p.Status.Payable() {
		return nil
	}
	return p.Attempts[len(p.Attempts)-1].stepToShow()
}

// PendingStep is the latest charge that waits for the buyer and says how, or nil. It need not be the last attempt's:
// a voucher outlives a card that was declined after it.
func (p *Payment) PendingStep() (*Transaction, *Action) {
	for _, attempt := range slices.Backward(p.Attempts) {
		charge := p.Transaction(KindCharge, attempt.Charge)
		if charge != nil && charge.State == StatePending && attempt.stepToShow() != nil {
			return charge, attempt.Action
		}
	}
	return nil, nil
}

// stepToShow withholds a bank's address that was found only after its answer was lost. The buyer was left free to pay
// another way, which is safe only as long as they cannot go there.
func (a Attempt) stepToShow() *Action {
	if a.Undelivered && a.Action != nil && a.Action.Type == ActionRedirect {
		return nil
	}
	return a.Action
}

// noteAction keeps a pending charge's next step. A gateway may tell it bit by bit, and what was told first stands.
func (p *Payment) noteAction(seen Observation) {
	attempt := find(p.Attempts, func(a *Attempt) bool { return a.Charge == seen.ID })
	if attempt == nil || seen.Action == nil || p.Transaction(KindCharge, seen.ID).State != StatePending {
		return
	}
	action := *seen.Action
	if known := attempt.Action; known != nil {
		action = known.completedBy(action)
	}
	if attempt.Action == nil || !reflect.DeepEqual(action, *attempt.Action) {
		attempt.Action = &action
		p.changed = true
	}
}

func (a Action) completedBy(later Action) Action {
	a.URL = cmp.Or(a.URL, later.URL)
	a.Code = cmp.Or(a.Code, later.Code)
	a.Image = cmp.Or(a.Image, later.Image)
	if a.ExpiresAt.IsZero() {
		a.ExpiresAt = later.ExpiresAt
	}
	a.Details = Details(later.Details).with(a.Details)
	return a
}
