package payment

import (
	"slices"
	"time"
)

const (
	maxLeads = 8
	// leadPatience is how long a buyer waits for a transaction that the gateway does not show yet.
	leadPatience = 2 * time.Minute
	leadLife     = 25 * time.Hour
)

// FollowLead notes a transaction that a message named. Only a signed one may push out another.
func (p *Payment) FollowLead(id TransactionID, signed bool, now time.Time) {
	w := &p.Watch
	known := p.Transaction(KindCharge, id) != nil || slices.Contains(w.Leads, id)
	if id != "" && w.Every > 0 && !known && (signed || len(w.Leads) < maxLeads) {
		w.Leads, w.LeadAt = append(w.Leads[max(0, len(w.Leads)+1-maxLeads):], id), now
	}
}

// dropLeads forgets those that a query has found, or has looked for long enough.
func (p *Payment) dropLeads(asked time.Time) {
	w := &p.Watch
	w.Leads = slices.DeleteFunc(w.Leads, func(id TransactionID) bool {
		return p.Transaction(KindCharge, id) != nil || asked.Sub(w.LeadAt) >= leadLife
	})
	if len(w.Leads) == 0 {
		w.LeadAt = time.Time{}
	}
}

// awaitsLead reports whether a named transaction may still turn out to be the buyer's payment.
func (p *Payment) awaitsLead() bool {
	w := p.Watch
	return w.Answered.Before(w.LeadAt.Add(leadPatience)) &&
		slices.ContainsFunc(w.Leads, func(id TransactionID) bool { return p.Transaction(KindCharge, id) == nil })
}
