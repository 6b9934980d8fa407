package payment_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // the tables read as the rules do
	"github.com/recaudo/recaudo/money"
)

func TestMain(m *testing.M) {
	// Seeded by default; -rapid.seed=0 explores.
	_ = flag.Set("rapid.seed", "20261221")
	_ = flag.Set("rapid.checks", "3000")
	os.Exit(m.Run())
}

var start = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func soles(whole int64) money.Amount { return money.New(whole*100, money.PEN) }

func newPayment() *Payment {
	p := &Payment{ID: "pay_1234", GatewayReference: "R", CreatedAt: start, Order: Order{Amount: soles(90), ExpiresAt: start.Add(24 * time.Hour)}}
	p.Open()
	return p
}

func charge(id TransactionID, state State, amount int64) Observation {
	return Observation{Transaction: Transaction{ID: id, Kind: KindCharge, State: state, Amount: soles(amount), Reference: "R"}}
}

func part(id TransactionID, state State, amount int64) Observation {
	seen := charge(id, state, amount)
	seen.Part = true
	return seen
}

func lowered(id TransactionID, total int64) Observation {
	seen := charge(id, StateApproved, 90)
	seen.Total = soles(total)
	return seen
}

func undo(kind Kind, id, parent TransactionID, state State, amount int64) Observation {
	return Observation{Transaction: Transaction{ID: id, Kind: kind, State: state, Amount: soles(amount), Parent: parent}}
}

// play applies observations one at a time, as separate messages would.
func play(p *Payment, observations ...Observation) (events []string) {
	for _, seen := range observations {
		p.Observe(start, seen)
		events = append(events, settle(p, start)...)
	}
	return events
}

func settle(p *Payment, now time.Time) (events []string) {
	for _, event := range p.Settle(now) {
		events = append(events, strings.TrimPrefix(string(event.Type), "payment."))
	}
	return events
}

func state(p *Payment) string {
	return fmt.Sprint(p.Status, " ", p.Paid.Minor()/100, "-", p.Refunded.Minor()/100, " ", p.Review)
}

func expect(t *testing.T, p *Payment, want string) {
	t.Helper()
	if state(p) != want {
		t.Fatalf("got %s, want %s", state(p), want)
	}
}

func TestStatusFollowsFromAllTransactions(t *testing.T) {
	paid := charge("a", StateApproved, 90)
	for name, c := range map[string]struct {
		seen         []Observation
		want, events string
	}{
		"abandoned":        {[]Observation{charge("a", StatePending, 90), charge("a", StateAbandoned, 90)}, "open 0-0 []", "pending open"},
		"captured":         {[]Observation{charge("a", StateAuthorized, 90), paid}, "paid 90-0 []", "authorized paid"},
		"never captured":   {[]Observation{charge("a", StateAuthorized, 90), charge("a", StateLapsed, 90)}, "declined 0-0 []", "authorized declined"},
		"voided":           {[]Observation{paid, charge("a", StateVoided, 90)}, "canceled 0-0 []", "paid canceled"},
		"capture failed":   {[]Observation{paid, charge("a", StateCaptureFailed, 90)}, "declined 0-0 [capture_failed]", "paid declined needs_review"},
		"wrong amount":     {[]Observation{charge("a", StateApproved, 10)}, "open 0-0 [amount_mismatch]", "needs_review"},
		"two wrong halves": {[]Observation{charge("a", StateApproved, 45), charge("b", StateApproved, 45)}, "open 0-0 [amount_mismatch]", "needs_review"},
		"instalments": {
			[]Observation{part("a", StateApproved, 30), part("b", StateApproved, 30), part("c", StateApproved, 30)},
			"paid 90-0 []", "partially_paid updated paid",
		},
		"a part refunded in part": {
			[]Observation{part("a", StateApproved, 30), undo(KindRefund, "r", "a", StateApproved, 10)},
			"partially_paid 30-10 []", "partially_paid refund.succeeded",
		},
		"lowered at first sight": {[]Observation{lowered("a", 60), paid}, "partially_refunded 90-30 []", "paid partially_refunded refund.succeeded"},
		"duplicate refunded": {
			[]Observation{paid, charge("b", StateApproved, 90), undo(KindRefund, "r", "b", StateApproved, 90)},
			"paid 180-90 []", "paid needs_review refund.succeeded",
		},
		"mismatch refunded": {
			[]Observation{paid, charge("b", StateApproved, 10), undo(KindRefund, "r", "", StateApproved, 10)},
			"paid 90-0 []", "paid needs_review refund.succeeded",
		},
		"refund voided": {
			[]Observation{paid, undo(KindRefund, "r", "", StateApproved, 90), undo(KindRefund, "r", "", StateVoided, 90)},
			"paid 90-0 []", "paid refunded refund.succeeded updated refund.failed",
		},
		"dispute lost": {
			[]Observation{paid, undo(KindChargeback, "d", "a", StatePending, 90), undo(KindChargeback, "d", "a", StateApproved, 90)},
			"charged_back 90-0 [disputed]", "paid needs_review charged_back",
		},
		"dispute won": {
			[]Observation{paid, undo(KindChargeback, "d", "a", StateApproved, 90), undo(KindChargeback, "d", "a", StateVoided, 90)},
			"paid 90-0 []", "paid charged_back needs_review updated",
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPayment()
			events := strings.Join(play(p, c.seen...), " ")
			if expect(t, p, c.want); events != c.events {
				t.Errorf("events %q, want %q", events, c.events)
			}
		})
	}
}

var anyObservation = rapid.Custom(func(t *rapid.T) Observation {
	charges := []TransactionID{"a", "b", "c"}
	amount := rapid.SampledFrom([]int64{90, 90, 90, 45, 30, 10}).Draw(t, "amount")
	kind := rapid.SampledFrom([]Kind{KindCharge, KindCharge, KindCharge, KindRefund, KindChargeback}).Draw(t, "kind")
	if kind != KindCharge {
		return undo(kind, rapid.SampledFrom([]TransactionID{"x", "y"}).Draw(t, "id"), rapid.SampledFrom(append(charges, "")).Draw(t, "parent"),
			rapid.SampledFrom([]State{StatePending, StateDeclined, StateApproved, StateApproved, StateVoided}).Draw(t, "state"), amount)
	}
	seen := charge(rapid.SampledFrom(charges).Draw(t, "id"), rapid.SampledFrom([]State{
		StateApproved, StateApproved, StateApproved, StatePending, StateAbandoned, StateDeclined, StateAuthorized, StateLapsed, StateCaptureFailed, StateVoided,
	}).Draw(t, "state"), amount)
	seen.Part = rapid.Bool().Draw(t, "part")
	if total := rapid.SampledFrom([]int64{0, 0, 0, 60, 20}).Draw(t, "total"); total > 0 {
		seen.Total = soles(total)
	}
	if rapid.IntRange(0, 9).Draw(t, "foreign") == 9 {
		seen.Amount = money.New(amount*100, money.USD)
	}
	return seen
})

func TestOrderAndRepetitionOfObservationsDoNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seen := rapid.SliceOfN(anyObservation, 1, 10).Draw(t, "observations")
		repeats := rapid.SliceOfN(rapid.SampledFrom(seen), 0, 5).Draw(t, "repeats")
		inOrder, shuffled := newPayment(), newPayment()
		play(inOrder, seen...)
		events := play(shuffled, rapid.Permutation(slices.Concat(seen, repeats)).Draw(t, "shuffled")...)
		// Only history tells a split payment with a part refunded from two tries that each paid a part.
		seenWholeOnlyBy := func(a, b *Payment) bool {
			return a.Status == PartiallyRefunded && !a.PaidAt.IsZero() && b.Status == PartiallyPaid && b.PaidAt.IsZero() && b.Refunded.Minor() > 0
		}
		sameStatus := inOrder.Status == shuffled.Status || seenWholeOnlyBy(inOrder, shuffled) || seenWholeOnlyBy(shuffled, inOrder)
		if !sameStatus || inOrder.Paid != shuffled.Paid || inOrder.Refunded != shuffled.Refunded {
			t.Fatalf("%s in order, %s shuffled", state(inOrder), state(shuffled))
		}
		paidEvents := len(slices.DeleteFunc(events, func(event string) bool { return event != "paid" }))
		if paidEvents > 1 || paidEvents == 0 && shuffled.Status == Paid {
			t.Fatalf("%d payment.paid events for %s", paidEvents, state(shuffled))
		}
		if shuffled.Refunded.Minor() > shuffled.Paid.Minor() {
			t.Fatalf("more refunded than paid: %s", state(shuffled))
		}
		version := shuffled.Version
		if again := play(shuffled, seen...); len(again) > 0 || shuffled.Version != version {
			t.Fatalf("repeats gave %v, and version %d after %d", again, shuffled.Version, version)
		}
	})
}
