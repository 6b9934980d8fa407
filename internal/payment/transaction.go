package payment

import (
	"cmp"
	"maps"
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

// Observation says that a gateway transaction is in a state.
type Observation struct {
	Transaction
	// Doubtful is set when the message's signature does not prove the observation.
	Doubtful bool `json:"-"`
	// Foreign is set by a query for a transaction of another account, or for a test one on a live account. It never counts.
	Foreign bool `json:"-"`
	// Recurring is set for a subscription's later charge, or its refund, which belongs to a payment of its own.
	Recurring bool `json:"recurring,omitempty"`
	// Action is a pending charge's next step, for a buyer who did not get it from the charge's own reply.
	Action *Action `json:"-"`
	// Refusals are the ids of the charge's captures and voids that the gateway has refused for good.
	Refusals []TransactionID `json:"-"`
	// MadeAt is when the gateway made a refund, by its own clock and rounded up; zero if it does not say.
	MadeAt time.Time `json:"-"`
	// UnlistedRefund is set when the gateway says that money went back from this charge, and lists no refund that
	// explains it. The observation then tells nothing else, since the charge would pass for paid.
	UnlistedRefund bool `json:"-"`
	// DeclinedTry is set on a refund's decline after which the gateway may try again. It is no transaction of ours.
	DeclinedTry bool `json:"-"`
	// OwnReference is set where a charge is this payment's only because another transaction names it, and has a
	// reference of its own. If that is another payment's, the money is that one's.
	OwnReference string `json:"-"`
	// LooseID is set when the id is unsigned, so that the same approval can come back under any id.
	LooseID bool `json:"loose_id,omitempty"`
}

// merge is commutative and idempotent in everything that status and amounts depend on.
func (t Transaction) merge(seen Transaction, asked money.Amount) Transaction {
	merged, other := t, seen
	if seen.State.rank() > t.State.rank() {
		merged, other = seen, t
	}
	if compareAmounts(other, merged, asked) > 0 {
		merged.Amount, merged.Part = other.Amount, other.Part
	}
	if merged.Total == (money.Amount{}) || other.Total != (money.Amount{}) && other.Total.Minor() < merged.Total.Minor() {
		merged.Total = other.Total
	}
	if other.Excess.Minor() > merged.Excess.Minor() {
		merged.Excess = other.Excess
	}
	merged.Payable = t.Payable || seen.Payable
	merged.DueByExpiry = t.DueByExpiry || seen.DueByExpiry
	merged.Parent = max(t.Parent, seen.Parent)
	merged.Reference = cmp.Or(t.Reference, seen.Reference)
	merged.Key = cmp.Or(t.Key, seen.Key)
	older, newer := t, seen
	if seen.State.rank() < t.State.rank() {
		older, newer = seen, t
	}
	merged.Order, merged.Method = cmp.Or(newer.Order, older.Order), cmp.Or(newer.Method, older.Method)
	merged.Token, merged.ClaimedToken = cmp.Or(newer.Token, older.Token), cmp.Or(t.ClaimedToken, seen.ClaimedToken)
	merged.Details = older.Details.with(newer.Details)
	return merged
}

// compareAmounts says whose amount to believe: that of a real approval, then one meant as a part, then the one asked for.
func compareAmounts(a, b Transaction, asked money.Amount) int {
	approved := StateAuthorized.rank()
	return cmp.Or(
		compareBools(a.State.rank() >= approved, b.State.rank() >= approved),
		compareBools(a.Part, b.Part),
		compareBools(a.Amount == asked, b.Amount == asked),
		cmp.Compare(a.Amount.Minor(), b.Amount.Minor()),
		cmp.Compare(a.Amount.Currency(), b.Amount.Currency()),
	)
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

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

func (t Transaction) sameMoney(other Transaction) bool {
	return t.State == other.State && t.Amount == other.Amount && t.Part == other.Part && t.lowered() == other.lowered() && t.Excess == other.Excess
}

func (d Details) with(newer Details) Details {
	if len(newer) == 0 {
		return d
	}
	if len(d) == 0 {
		return newer
	}
	merged := maps.Clone(d)
	maps.Copy(merged, newer)
	return merged
}

// isUnpaidVoucher also holds for a QR code. Charges stored before Payable existed are known by their method.
func (t Transaction) isUnpaidVoucher() bool {
	return t.Kind == KindCharge && t.State == StatePending && (t.Payable || t.Method == MethodCash)
}
