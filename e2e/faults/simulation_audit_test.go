package faults

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/sandbox"
)

func (s *simulation) minor(p view.Payment, decimal string) int64 {
	amount, err := money.Parse(decimal, money.Currency(p.Currency))
	Must(s.T, err)
	return amount.Minor()
}

// keptBy is what a line of the ledger adds to the shop's balance.
func keptBy(line sandbox.Transaction) int64 {
	switch {
	case line.State != sandbox.StateApproved:
		return 0
	case line.Kind == sandbox.KindCharge:
		return line.Amount
	}
	return -line.Amount
}

func (s *simulation) linesOf(p view.Payment) (lines []sandbox.Transaction) {
	references := map[string]bool{p.GatewayReference: true}
	for _, attempt := range p.Attempts {
		references[attempt.GatewayReference] = true
	}
	for reference := range references {
		lines = append(lines, s.Sandbox.Transactions(sandbox.TransactionFilter{Reference: reference})...)
	}
	return lines
}

// faultsOf lists how a payment differs from its script and from the gateway's ledger, or is still unfinished.
func (s *simulation) faultsOf(b *simBuyer, p view.Payment) (faults []string) {
	check := func(what string, got, want any) {
		if got != want {
			faults = append(faults, fmt.Sprintf("%s: %v, want %v", what, got, want))
		}
	}
	var kept, chargedBack, succeeded, asked, recorded, charges int64
	var waiting int
	for _, line := range s.linesOf(p) {
		kept += keptBy(line)
		if line.Kind == sandbox.KindChargeback {
			chargedBack -= keptBy(line)
		}
		if line.Kind == sandbox.KindCharge && (line.State == sandbox.StateApproved || line.State == sandbox.StateVoided) {
			charges++
		}
		if line.State == sandbox.StatePending || line.State == sandbox.StateAuthorized {
			waiting++
		}
	}
	for _, refund := range p.Refunds {
		recorded += s.minor(p, refund.Amount)
		if refund.Status == "succeeded" {
			succeeded += s.minor(p, refund.Amount)
		}
		check("a refund is pending", refund.Status == "pending", false)
		check("a refund's source", refund.Source, "shop")
	}
	for _, amount := range b.granted {
		asked += amount
	}
	// A refund before capture lowers or voids the charge's own line, so what went back is what the gateway no longer has.
	charged := s.minor(p, p.Amount) / 10 * b.tenths
	check("charges at the gateway", charges, b.charges)
	check("transactions waiting at the gateway", waiting, 0)
	check("amount_paid", s.minor(p, p.AmountPaid), charged)
	check("amount_refunded", s.minor(p, p.AmountRefunded), charged-kept-chargedBack)
	check("sum of succeeded refunds", succeeded, charged-kept-chargedBack)
	check("sum of all refunds", recorded, asked)
	check("number of refunds", len(p.Refunds), len(b.granted))
	check("status", p.Status, cmp.Or(b.status, statusFor(charged, kept)))
	check("flagged "+string(b.review), slices.Contains(p.Review, b.review), b.review != "")
	for _, word := range p.Review {
		// The clock may pass a payment's expiry before a busy node has asked about it.
		foundLate := word == payment.FlagPaidLate && !p.PaidAt.Before(p.ExpiresAt) && b.quirk != sandbox.QuirkSlowCash
		check("review word "+string(word)+" is expected", word == b.review || foundLate, true)
	}
	return faults
}

func statusFor(charged, kept int64) payment.Status {
	switch {
	case charged == 0:
		return "expired"
	case kept == 0:
		return "refunded"
	case kept < charged:
		return "partially_refunded"
	}
	return "paid"
}

func (s *simulation) audit(b *simBuyer, p view.Payment) {
	if faults := s.faultsOf(b, p); len(faults) > 0 {
		shown, err := json.Marshal(p)
		Must(s.T, err)
		s.T.Errorf("buyer %d (%s, %s):\n%s\nledger: %+v\npayment: %s", b.index, b.account, b.name, strings.Join(faults, "\n"), s.linesOf(p), shown)
	}
}

// auditPayments checks each payment again, and the totals against the whole ledger. It gives how many payment.paid events each payment must have.
func (s *simulation) auditPayments() map[payment.ID]int {
	buyers, sales := map[payment.ID]*simBuyer{}, map[payment.ID]int{}
	for _, b := range s.buyers {
		buyers[b.payment.ID] = b
	}
	ours, theirs, tally := map[string]int64{}, map[string]int64{}, map[string]int{}
	for p := range everyPage[view.Payment](s.Client, "/v1/payments") {
		b := buyers[p.ID]
		if b == nil {
			s.T.Fatalf("no buyer made the payment %s", p.ID)
		}
		s.audit(b, p)
		// A sale whose notification was lost may be charged back before it is first seen.
		if neverSeenPaid := p.Status == payment.ChargedBack && p.PaidAt.IsZero(); !neverSeenPaid {
			sales[p.ID] = int(b.tenths / 10)
		} else {
			sales[p.ID] = 0
		}
		if p.Status != payment.ChargedBack {
			ours[p.Currency] += s.minor(p, p.AmountPaid) - s.minor(p, p.AmountRefunded)
		}
		tally[b.account+" "+Summary(p)]++
		for _, refund := range p.Refunds {
			tally[b.account+" refund "+string(refund.Status)]++
		}
	}
	for _, line := range s.Sandbox.Transactions(sandbox.TransactionFilter{}) {
		theirs[line.Currency] += keptBy(line)
	}
	Equal(s.T, len(sales), len(s.buyers))
	Equal(s.T, ours, theirs)
	s.T.Logf("kept, in minor units: %v; outcomes: %v", ours, tally)
	return sales
}

func (s *simulation) auditEvents(sales map[payment.ID]int) {
	var missing []payment.EventID
	paid := map[payment.ID]int{}
	for event := range everyPage[view.Event](s.Client, "/v1/events") {
		missing = append(missing, event.ID)
		if event.Type == "payment.paid" {
			paid[event.Data.ID]++
		}
	}
	for id, want := range sales {
		if paid[id] != want {
			s.T.Errorf("%s has %d payment.paid events, want %d", id, paid[id], want)
		}
	}
	s.T.Logf("%d events", len(missing))
	Eventually(s.T, nil, func() []payment.EventID {
		s.mu.Lock()
		defer s.mu.Unlock()
		missing = slices.DeleteFunc(missing, func(id payment.EventID) bool { return s.taken[id] })
		return missing
	})
}

func everyPage[T any](c Client, path string) iter.Seq[T] {
	return func(yield func(T) bool) {
		for cursor := new(string); cursor != nil; {
			page := ListOf[T](c.Get(path + "?limit=100&cursor=" + url.QueryEscape(*cursor)))
			for _, item := range page.Data {
				if !yield(item) {
					return
				}
			}
			cursor = page.NextCursor
		}
	}
}
