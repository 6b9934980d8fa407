package harness

import (
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// Advance moves the clock of the simulators and the service.
func (w *World) Advance(d time.Duration) {
	w.T.Helper()
	Must(w.T, w.Sandbox.Advance(w.T.Context(), d))
}

// What Recaudo cannot finish gets a review word, which a person can clear.

// Day is 24 hours.
const Day = 24 * time.Hour

// Fault makes the gateways' next calls of a kind go wrong.
func (w *World) Fault(calls sandbox.CallKind, fault sandbox.FaultType, times int) {
	w.T.Helper()
	Must(w.T, w.Sandbox.AddFault(sandbox.Fault{Calls: calls, Type: fault, Times: times}))
}

// Quirks makes the gateways behave so for every order from now on.
func (w *World) Quirks(quirks ...sandbox.Quirk) {
	w.T.Helper()
	for _, quirk := range quirks {
		Must(w.T, w.Sandbox.AddQuirk(quirk, ""))
	}
}

// Ledger lists a payment's transactions of one kind as the gateway has them.
func (w *World) Ledger(p view.Payment, kind sandbox.Kind) (lines []sandbox.Transaction) {
	references := []string{p.GatewayReference}
	for _, attempt := range w.Read(p).Attempts {
		references = append(references, attempt.GatewayReference)
	}
	slices.Sort(references)
	for _, reference := range slices.Compact(references) {
		lines = append(lines, w.Sandbox.Transactions(sandbox.TransactionFilter{Reference: reference})...)
	}
	return slices.DeleteFunc(lines, func(line sandbox.Transaction) bool { return line.Kind != kind })
}

// Act makes something happen at the gateway to a payment's last transaction of a kind.
func (w *World) Act(p view.Payment, kind sandbox.Kind, action sandbox.ActionType, minor int64) {
	w.T.Helper()
	lines := w.Ledger(p, kind)
	Must(w.T, w.Sandbox.Act(w.T.Context(), lines[len(lines)-1].ID, sandbox.Action{Type: action, Amount: minor}))
	Must(w.T, w.Sandbox.Flush(w.T.Context()))
}

// Later moves the clock in steps until a payment has a summary, as if nobody were watching it.
func (w *World) Later(p view.Payment, step time.Duration, want string) view.Payment {
	w.T.Helper()
	for range 40 {
		w.Advance(step)
		for deadline := time.Now().Add(600 * time.Millisecond); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
			if p = w.Read(p); Summary(p) == want {
				return p
			}
		}
	}
	return w.Expect(p, want)
}

// Pay plays the buyer on the hosted page, and gives the return that follows the last outcome.
func (w *World) Pay(p view.Payment, outcomes ...sandbox.Outcome) (back sandbox.Return) {
	w.T.Helper()
	checkout := w.Open(p)
	for _, outcome := range outcomes {
		var err error
		back, err = w.Sandbox.Pay(w.T.Context(), checkout.ID, outcome)
		Must(w.T, err)
		Must(w.T, w.Sandbox.Flush(w.T.Context()))
	}
	return back
}

// Open brings the buyer to the hosted page, without paying.
func (w *World) Open(p view.Payment) sandbox.Checkout {
	w.T.Helper()
	action := w.Hosted(p)
	checkout, err := w.Sandbox.Open(w.T.Context(), action.URL, FormOf(action))
	Must(w.T, err)
	return checkout
}

// Paid pays a payment, and lets a day pass so that gateways that capture at night have done so.
func (w *World) Paid(p view.Payment) view.Payment {
	w.T.Helper()
	w.Pay(p, sandbox.Approve)
	w.Await(p, "paid")
	w.Advance(25 * time.Hour)
	return w.Sync(p)
}

// PayUnnoticed pays with no notification, and gives the transaction's id.
func (w *World) PayUnnoticed(p view.Payment) (sandbox.Return, string) {
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	back := w.Pay(p, sandbox.Approve)
	return back, w.Ledger(p, sandbox.KindCharge)[0].ID
}

// MoneyCalls counts the refund and capture calls that reached the gateways.
func (w *World) MoneyCalls() int {
	return w.Sandbox.Calls("", sandbox.CallRefund) + w.Sandbox.Calls("", sandbox.CallCapture)
}
