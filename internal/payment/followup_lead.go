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

// RecordLead notes a transaction that a message named, and reports whether it was new. Only a signed one may push out another.
func (p *Payment) RecordLead(id TransactionID, signed bool, now time.Time) (news bool) {
	f := &p.FollowUp
	if id == "" || !f.CanQuery() || p.Transaction(KindCharge, id) != nil {
		return false
	}
	f.SignedLead = f.SignedLead || signed
	if slices.Contains(f.Leads, id) || !signed && len(f.Leads) >= maxLeads {
		return false
	}
	f.Leads = append(f.Leads[max(0, len(f.Leads)+1-maxLeads):], id)
	f.LeadAt = now
	return true
}

// dropLeads forgets those that a query has found, or has looked for long enough.
func (p *Payment) dropLeads(asked time.Time) {
	f := &p.FollowUp
	longEnough := asked.Sub(f.LeadAt) >= leadLife || f.promptsAreSpent() && !f.SignedLead
	f.Leads = slices.DeleteFunc(f.Leads, func(id TransactionID) bool { return longEnough || p.Transaction(KindCharge, id) != nil })
	if len(f.Leads) == 0 {
		f.LeadAt = time.Time{}
		f.SignedLead = false
	}
}

// awaitsLead reports whether a named transaction may still turn out to be the buyer's payment.
func (p *Payment) awaitsLead() bool {
	f := p.FollowUp
	return f.LastAnswerAt.Before(f.LeadAt.Add(leadPatience)) &&
		slices.ContainsFunc(f.Leads, func(id TransactionID) bool { return p.Transaction(KindCharge, id) == nil })
}
