package sim

import "time"

// Kind says which way a transaction moves money.
type Kind string

// The kinds of transaction.
const (
	KindCharge     Kind = "charge"
	KindRefund     Kind = "refund"
	KindChargeback Kind = "chargeback"
)

// State is where a transaction stands.
type State string

// The states of a transaction.
const (
	StatePending    State = "pending"
	StateAuthorized State = "authorized"
	StateApproved   State = "approved"
	StateDeclined   State = "declined"
	StateExpired    State = "expired"
	StateVoided     State = "voided"
)

// Transaction is a line of the ledger.
type Transaction struct {
	ID        string  `json:"id"` // as the gateway's messages give it
	Gateway   Gateway `json:"gateway"`
	Reference string  `json:"reference"`
	Kind      Kind    `json:"kind"`
	State     State   `json:"state"`
	Amount    int64   `json:"amount"`   // in minor units
	Currency  string  `json:"currency"` // ISO 4217 letters
	Parent    string  `json:"parent,omitempty"`
}

// TransactionFilter selects transactions. An empty member matches all.
type TransactionFilter struct {
	Gateway   Gateway
	Reference string
}

// Entry is a transaction with the simulator's hold on it.
type Entry struct {
	Transaction
	// Reverse carries out the actions that take a charge back or change it. It is nil where the simulator has none.
	Reverse func(Action) error
	settled func()
	// At is when it was recorded, or settled.
	At  time.Time
	now func() time.Time
}

// Waiting reports whether the transaction's outcome is still to come.
func (e *Entry) Waiting() bool { return e.State == StatePending || e.State == StateAuthorized }

// Settle gives a waiting transaction its outcome. Others are left alone, so a
// timer need not know whether something else came first.
func (e *Entry) Settle(state State) {
	if e.Waiting() {
		e.State = state
		e.At = e.now()
		e.settled()
	}
}

type ledger struct {
	entries     []*Entry
	byID        map[string]*Entry
	byReference map[string][]*Entry
	now         func() time.Time
}

func newLedger() ledger {
	return ledger{byID: map[string]*Entry{}, byReference: map[string][]*Entry{}}
}

// Charge records a try at paying a checkout. If the charge is left waiting,
// settled is called once it has its outcome.
func (l *ledger) Charge(id string, c Checkout, state State, settled func()) *Entry {
	return l.record(&Entry{settled: settled, Transaction: Transaction{
		ID: id, Gateway: c.Gateway, Reference: c.Reference,
		Kind: KindCharge, State: state, Amount: c.Amount, Currency: c.Currency,
	}})
}

// Reversal records a pending refund or chargeback of a charge.
func (l *ledger) Reversal(id string, kind Kind, charge *Entry, amount int64, settled func()) *Entry {
	line := charge.Transaction
	line.ID, line.Kind, line.State, line.Amount, line.Parent = id, kind, StatePending, amount, charge.ID
	return l.record(&Entry{settled: settled, Transaction: line})
}

func (l *ledger) record(e *Entry) *Entry {
	e.At = l.now()
	e.now = l.now
	l.entries = append(l.entries, e)
	l.byID[e.ID] = e
	l.byReference[e.Reference] = append(l.byReference[e.Reference], e)
	return e
}

// Transactions lists the matching transactions, oldest first.
func (w *World) Transactions(filter TransactionFilter) []Transaction {
	w.mu.Lock()
	defer w.mu.Unlock()
	entries := w.core.entries
	if filter.Reference != "" {
		entries = w.core.byReference[filter.Reference]
	}
	found := []Transaction{}
	for _, e := range entries {
		if filter.Gateway == "" || filter.Gateway == e.Gateway {
			found = append(found, e.Transaction)
		}
	}
	return found
}
