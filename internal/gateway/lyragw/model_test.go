package lyragw

import (
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

// step brings a payment to where a test begins. Only this file calls the model.
type step func(*payment.Payment)

func all(steps ...step) step {
	return func(p *payment.Payment) {
		for _, change := range steps {
			if change != nil {
				change(p)
			}
		}
	}
}

func newPayment() *payment.Payment {
	p := &payment.Payment{ID: "pay_abcd", GatewayReference: "order", CreatedAt: now, Order: payment.Order{
		Reference: "1042", Amount: soles(total), ExpiresAt: now.Add(time.Hour), Buyer: payment.Buyer{Name: "Ana Ruiz", Email: "ana@example.com"},
	}}
	p.Open()
	p.Attempts = []payment.Attempt{{Method: payment.MethodHosted, Reference: "order", Key: drawn, CreatedAt: now}}
	return p
}

func charge(id payment.TransactionID, state payment.State) payment.Observation {
	return payment.Observation{Transaction: payment.Transaction{
		ID: id, Kind: payment.KindCharge, State: state, Amount: soles(total), Reference: "order", Key: drawn,
	}}
}

func believed(seen ...payment.Observation) step {
	return func(p *payment.Payment) {
		p.Observe(now, seen...)
		p.Settle(now)
	}
}

var (
	paid = believed(charge(saleID, payment.StateApproved))
	held = believed(charge(saleID, payment.StateAuthorized))
)

// claimed is a notification that awaits its proof.
func claimed(seen payment.Observation) step {
	return func(p *payment.Payment) { p.Claims = append(p.Claims, payment.Claim{Observation: seen, At: now}) }
}

// inInstalments splits the amount into 10000, 3333, 3333 and 3334.
func inInstalments(p *payment.Payment) {
	p.Plan = &payment.Plan{Count: 4, PeriodDays: 30, First: soles(10000)}
}

func subscribed(terms payment.Terms) step {
	return func(p *payment.Payment) { p.Subscription, p.Terms = "sub_abcd", &terms }
}

var monthly = subscribed(payment.Terms{Interval: payment.Month, Every: 1})

// laterCharge makes the payment that of a subscription's later charge.
func laterCharge(p *payment.Payment) {
	monthly(p)
	*p = *p.Recurrence("pay_efgh", "token", otherID, now)
}

func refundOf(cents int64) payment.Refund {
	return payment.Refund{Charge: saleID, Amount: soles(cents), Reason: "Returned"}
}

// instruction captures an amount of the charge, or voids it if the amount is zero.
func instruction(cents int64) payment.CaptureOrVoid {
	if cents == 0 {
		return payment.CaptureOrVoid{Charge: saleID}
	}
	return payment.CaptureOrVoid{Charge: saleID, Capture: soles(cents)}
}
