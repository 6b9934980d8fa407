package sim

import (
	"context"
	"fmt"
)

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

// ActionType names something that happens to a transaction at the gateway.
type ActionType string

// The actions that settle a waiting transaction.
const (
	ActionApprove ActionType = "approve"
	ActionDecline ActionType = "decline"
	ActionExpire  ActionType = "expire"
)

// Action is something that happens to a transaction at the gateway.
type Action struct {
	Type   ActionType `json:"type"`
	Amount int64      `json:"amount"` // in minor units; zero means the whole transaction
}

var settledBy = map[ActionType]State{
	ActionApprove: StateApproved,
	ActionDecline: StateDeclined,
	ActionExpire:  StateExpired,
}

// Entry is a transaction with the simulator's hold on it.
type Entry struct {
	Transaction
	settled func()
}

// Waiting reports whether the transaction's outcome is still to come.
func (e *Entry) Waiting() bool { return e.State == StatePending || e.State == StateAuthorized }

// Settle gives a waiting transaction its outcome. Others are left alone, so a
// timer need not know whether something else came first.
func (e *Entry) Settle(state State) {
	if e.Waiting() {
		e.State = state
		e.settled()
	}
}

type ledger struct {
	entries     []*Entry
	byID        map[string]*Entry
	byReference map[string][]*Entry
}

func newLedger() ledger {
	return ledger{byID: map[string]*Entry{}, byReference: map[string][]*Entry{}}
}

// Charge records a try at paying a checkout. If the charge is left waiting,
// settled is called once it has its outcome.
func (l *ledger) Charge(id string, c Checkout, state State, settled func()) *Entry {
	e := &Entry{settled: settled, Transaction: Transaction{
		ID: id, Gateway: c.Gateway, Reference: c.Reference,
		Kind: KindCharge, State: state, Amount: c.Amount, Currency: c.Currency,
	}}
	l.entries = append(l.entries, e)
	l.byID[id] = e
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

// Act applies an action to a transaction.
func (w *World) Act(ctx context.Context, id string, action Action) error {
	state, known := settledBy[action.Type]
	if !known {
		return fmt.Errorf("%w: type %q must be approve, decline or expire", ErrInvalid, action.Type)
	}
	return w.change(ctx, func() error {
		e := w.core.byID[id]
		switch {
		case e == nil:
			return fmt.Errorf("%w: transaction %q", ErrNotFound, id)
		case action.Amount != 0 && action.Amount != e.Amount:
			return fmt.Errorf("%w: amount %d: %s applies to the whole %d", ErrInvalid, action.Amount, action.Type, e.Amount)
		case !e.Waiting():
			return fmt.Errorf("%w: cannot %s transaction %s, which is already %s", ErrConflict, action.Type, id, e.State)
		}
		e.Settle(state)
		return nil
	})
}
