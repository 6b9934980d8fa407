package sandbox

import (
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Transaction is a line of the ledger.
type Transaction struct {
	// ID is as the gateway's messages give it. Parent is the ID of the charge that a refund or chargeback reverses.
	ID, Parent string
	Gateway    Gateway
	Reference  string
	Kind       Kind
	State      State
	// Amount is in minor units of Currency, which is in ISO 4217 letters.
	Amount   int64
	Currency string
}

// Kind says which way a transaction moves money.
type Kind string

// The kinds of transaction.
const (
	KindCharge     = Kind(sim.KindCharge)
	KindRefund     = Kind(sim.KindRefund)
	KindChargeback = Kind(sim.KindChargeback)
)

// State is where a transaction stands.
type State string

// The states of a transaction.
const (
	StatePending    = State(sim.StatePending)
	StateAuthorized = State(sim.StateAuthorized)
	StateApproved   = State(sim.StateApproved)
	StateDeclined   = State(sim.StateDeclined)
	StateExpired    = State(sim.StateExpired)
	StateVoided     = State(sim.StateVoided)
)

// TransactionFilter selects transactions. An empty member matches all.
type TransactionFilter struct {
	Gateway   Gateway
	Reference string

	_ extensible
}

// Transactions lists the matching transactions of all gateways, oldest first.
func (s *Sandbox) Transactions(filter TransactionFilter) []Transaction {
	var lines []Transaction
	for _, t := range s.world.Transactions(sim.TransactionFilter{Gateway: sim.Gateway(filter.Gateway), Reference: filter.Reference}) {
		lines = append(lines, Transaction{
			ID: t.ID, Parent: t.Parent, Gateway: Gateway(t.Gateway), Reference: t.Reference,
			Kind: Kind(t.Kind), State: State(t.State), Amount: t.Amount, Currency: t.Currency,
		})
	}
	return lines
}

// Statement is a gateway's report of all its approved transactions in a currency so far, with the fees that it took, and
// the name under which the gateway would offer it. Izipay's is in Recaudo's plain layout.
func (s *Sandbox) Statement(gateway Gateway, currency string) (name string, file []byte, err error) {
	return s.world.Statement(sim.Gateway(gateway), currency)
}
