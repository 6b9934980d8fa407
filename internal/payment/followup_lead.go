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

// RecordLead notes a transaction that a message named. Only a signed one may push out another.
func (p *Payment) RecordLead(id TransactionID, signed bool, now time.Time) {
	f := &p.FollowUp
	known := p.Transaction(KindCharge, id) != nil || slices.Contains(f.Leads, id)
	if id != "" && f.CanQuery() && !known && (signed || len(f.Leads) < maxLeads) {
		f.Leads = append(f.Leads[max(0, len(f.Leads)+1-maxLeads):], id)
		f.LeadAt = now
	}
}

// dropLeads forgets those that a query has found, or has looked for long enough.
func (p *Payment) dropLeads(asked time.Time) {
	f := &p.FollowUp
	f.Leads = slices.DeleteFunc(f.Leads, func(id TransactionID) bool {
		return p.Transaction(KindCharge, id) != nil || asked.Sub(f.LeadAt) >= leadLife
	})
	if len(f.Leads) == 0 {
		f.LeadAt = time.Time{}
	}
}

// awaitsLead reports whether a named transaction may still turn out to be the buyer's payment.
func (p *Payment) awaitsLead() bool {
	f := p.FollowUp
	return f.LastAnswerAt.Before(f.LeadAt.Add(leadPatience)) &&
		slices.ContainsFunc(f.Leads, func(id TransactionID) bool { return p.Transaction(KindCharge, id) == nil })
}
