package payment

import "time"

// onTheGateway is how long a buyer may still be on a gateway's page.
const onTheGateway = 30 * time.Minute

// buyerDoneAfter is when nearly every buyer has paid or given up. Lyra's page, whose queries are the scarcest, lasts ten minutes.
const buyerDoneAfter = 14 * time.Minute

// lastQueryAfter is the wait before one more query for a buyer who is gone. A search can lag by a day, a fault can read
// as "no such order", and some gateways' forms never expire.
const lastQueryAfter = 25 * time.Hour

// leftForGatewayAt is when the buyer last went to the gateway in a way that may still bring a charge; zero if they did not.
func (p *Payment) leftForGatewayAt() (left time.Time) {
	if p.FollowUp.Adopted && p.isUnpaid() {
		left = p.CreatedAt
	}
	for _, attempt := range p.Attempts {
		if p.mayBringCharge(attempt) {
			left = latest(left, attempt.CreatedAt)
		}
	}
	return left
}

func (p *Payment) isUnpaid() bool { return p.Paid.Minor() < p.Amount.Minor() }

func (p *Payment) mayBringCharge(a Attempt) bool {
	noCharge := a.Charge == ""
	// A hosted page takes further tries after a decline.
	pageIsOpen := a.Method == MethodHosted && (noCharge || p.isUnpaid())
	// Even a refused call may have left an order behind.
	sentWithNoTrace := noCharge && !a.SentAt.IsZero()
	return pageIsOpen || sentWithNoTrace || p.failedTechnically(a)
}

// failedTechnically reports a charge that failed on its way to the bank or back, and so may yet prove to have been made.
func (p *Payment) failedTechnically(a Attempt) bool {
	charge := p.Transaction(KindCharge, a.Charge)
	return charge != nil && charge.State == StateDeclined && charge.Reason == ReasonTechnical && !p.IsRecurrence()
}

// buyerGoneAt is when a buyer who left for the gateway can no longer begin a charge there.
func (p *Payment) buyerGoneAt(left time.Time) time.Time {
	return latest(p.ExpiresAt, left.Add(onTheGateway))
}
