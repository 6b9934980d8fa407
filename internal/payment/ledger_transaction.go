package payment

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Kind is what a transaction does with money.
type Kind string

// The kinds of transaction.
const (
	KindCharge     Kind = "charge"
	KindRefund     Kind = "refund"
	KindChargeback Kind = "chargeback"
)

// State is where a transaction stands. An open dispute is a pending chargeback, a lost one is approved, and a won
// one is voided.
type State string

// The states, in rising rank.
const (
	StatePending       State = "pending"
	StateAbandoned     State = "abandoned"
	StateDeclined      State = "declined"
	StateAuthorized    State = "authorized"
	StateLapsed        State = "lapsed" // an authorization that nobody captured in time
	StateApproved      State = "approved"
	StateCaptureFailed State = "capture_failed"
	StateVoided        State = "voided"
)

// The highest state seen wins, which is why the order of observations does not matter.
var ranks = []State{
	StatePending, StateAbandoned, StateDeclined, StateAuthorized, StateLapsed, StateApproved, StateCaptureFailed, StateVoided,
}

func (s State) rank() int { return slices.Index(ranks, s) }

// HoldsMoney reports whether the buyer's money is reserved or taken.
func (s State) HoldsMoney() bool { return s == StateAuthorized || s == StateApproved }

// Reason is why a charge failed, in words that a buyer's page can explain.
type Reason string

// The reasons.
const (
	ReasonDeclined       Reason = "declined"
	ReasonFunds          Reason = "insufficient_funds"
	ReasonCardDetails    Reason = "invalid_card"
	ReasonCardExpired    Reason = "expired_card"
	ReasonRestricted     Reason = "restricted_card"
	ReasonLimit          Reason = "over_limit"
	ReasonCallBank       Reason = "contact_bank"
	ReasonRisk           Reason = "risk"
	ReasonAuthentication Reason = "authentication_failed"
	ReasonTimedOut       Reason = "timed_out"
	ReasonTechnical      Reason = "technical_error"
)

// Transaction is the merge of all observations of one gateway transaction.
type Transaction struct {
	ID    TransactionID `json:"id"`
	Kind  Kind          `json:"kind"`
	State State         `json:"state"`
	// Amount is what was really approved.
	Amount money.Amount `json:"amount"`
	// Part is set when the amount is meant as a part: an instalment, a split or a partial approval.
	Part bool `json:"part,omitempty"`
	// Total is a charge's current total, where the gateway can lower it before capture.
	Total money.Amount `json:"total,omitzero"`
	// Excess is what the buyer was charged on top of Amount, such as a tax that the gateway added.
	Excess money.Amount `json:"excess,omitzero"`
	// Parent is the charge that a refund or chargeback undoes, if the gateway says.
	Parent TransactionID `json:"parent,omitempty"`
	// Reference and Key tie a charge to an attempt.
	Reference string `json:"reference,omitempty"`
	Key       string `json:"key,omitempty"`
	// Order is the gateway's id for the group of transactions, where its API needs one.
	Order   string  `json:"order,omitempty"`
	Method  Method  `json:"method,omitempty"`
	Reason  Reason  `json:"reason,omitempty"`
	Details Details `json:"details,omitempty"`
	// Token names the card, if the gateway has saved it.
	Token string `json:"token,omitempty"`
	// ClaimedToken is one that only a message named. It may be used to stop a subscription, and never to charge.
	ClaimedToken string `json:"claimed_token,omitempty"`
	// Revocable is set on a pending charge that the gateway will make by itself unless it is voided.
	Revocable bool `json:"revocable,omitempty"`
	// Payable is set on a pending charge that takes no money unless the buyer goes and pays it: a voucher or a QR code.
	Payable bool `json:"payable,omitempty"`
	// DueByExpiry is set on a voucher that cannot be paid after the payment's expiry, though it can be confirmed after it.
	DueByExpiry bool `json:"due_by_expiry,omitempty"`
	// Proceeds is set on a charge whose fees the gateway's API gives.
	Proceeds *Proceeds `json:"proceeds,omitempty"`
	// Since is when we first saw it in its state, and Stalled is set once it has stayed there for too long.
	Since   time.Time `json:"since,omitzero"`
	Stalled bool      `json:"stalled,omitempty"`
}

// Details are facts for people, which no rule depends on.
type Details map[string]string

// The details that pages know. Adapters may add others.
const (
	DetailBrand         = "brand"
	DetailCard          = "card"
	DetailBank          = "bank"
	DetailBankCode      = "bank_code"
	DetailSplit         = "split"
	DetailCUS           = "cus"
	DetailCode          = "response_code"
	DetailAuthorization = "authorization_code"
)

// Current is a charge's total after any lowering.
func (t Transaction) Current() money.Amount {
	return money.New(t.Amount.Minor()-t.lowered(), t.Amount.Currency())
}

// lowered is how much of a charge was given up before capture.
func (t Transaction) lowered() int64 {
	if t.Total.Currency() != t.Amount.Currency() {
		return 0
	}
	return max(0, t.Amount.Minor()-t.Total.Minor())
}

// isUnpaidVoucher also holds for a QR code. Charges stored before Payable existed are known by their method.
func (t Transaction) isUnpaidVoucher() bool {
	return t.Kind == KindCharge && t.State == StatePending && (t.Payable || t.Method == MethodCash)
}
