package payment

import (
	"slices"
	"time"
)

const (
	maxClaims = 20
	// proofTimeout is how long a gateway has to confirm its own message.
	proofTimeout = 15 * time.Minute
)

// Claim is an authentic message's report that its signature does not prove. It counts for nothing.
type Claim struct {
	Observation
	At time.Time `json:"at"`
	// Quiet is set when no money depends on the claim. It is asked about for a while, and then forgotten.
	Quiet bool `json:"quiet,omitempty"`
	// Unproven is set once a person should look.
	Unproven bool `json:"unproven,omitempty"`
	// Denied is set when the gateway's answer contradicts the claim.
	Denied bool `json:"denied,omitempty"`
}

// Doubt records a report without believing it, and asks for a query if one can be made.
func (p *Payment) Doubt(seen Observation, now time.Time) {
	if p.Knows(seen.Transaction) {
		if !seen.LooseID {
			p.annotate(seen.Transaction)
		}
		return
	}
	p.Prompt(now)
	askable := p.Watch.Every > 0
	claim := Claim{Observation: seen, At: now, Quiet: seen.State.rank() < StateAuthorized.rank(), Unproven: !askable}
	repeat := slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.ID == seen.ID && c.sameMoney(seen.Transaction) })
	if repeat || claim.Quiet && !askable {
		return
	}
	if quiet := slices.IndexFunc(p.Claims, func(c Claim) bool { return c.Quiet }); len(p.Claims) >= maxClaims && quiet >= 0 {
		p.Claims = slices.Delete(p.Claims, quiet, quiet+1)
	}
	if len(p.Claims) < maxClaims {
		p.Claims, p.changed = append(p.Claims, claim), p.changed || claim.Unproven
	}
}

// annotate adds what only the message told of a transaction, such as its 3-D Secure result.
func (p *Payment) annotate(seen Transaction) {
	if known := p.Transaction(seen.Kind, seen.ID); known != nil {
		details := seen.Details.with(known.Details)
		p.changed = p.changed || len(details) != len(known.Details)
		known.Details = details
		if p.Terms != nil && known.Token == "" && known.ClaimedToken == "" && seen.Token != "" {
			known.ClaimedToken, p.changed = seen.Token, true
		}
	}
}

func (p *Payment) dropClaims(proven func(Claim) bool) {
	p.Claims = slices.DeleteFunc(p.Claims, func(c Claim) bool {
		if !proven(c) {
			return false
		}
		p.annotate(c.Transaction)
		return true
	})
}

// judgeClaims weighs the claims made before a query against its answer.
func (p *Payment) judgeClaims(asked time.Time, answer []Observation) {
	p.dropClaims(func(c Claim) bool {
		filed := slices.ContainsFunc(answer, func(seen Observation) bool { return seen.Recurring && seen.ID == c.ID })
		// A gateway may confirm a refund as if it were a sale.
		return !c.At.After(asked) && (filed || p.HasReached(c.Transaction) || c.LooseID && p.Transaction(KindRefund, c.ID) != nil)
	})
	for i := range p.Claims {
		c := &p.Claims[i]
		switch {
		case c.At.After(asked) || c.Quiet:
		case c.LooseID && p.ApprovedUnder(c.Reference):
			c.Quiet, c.Unproven = true, false
		case slices.ContainsFunc(answer, c.deniedBy):
			c.Denied, c.Unproven = true, true
		}
	}
}

func (c Claim) deniedBy(seen Observation) bool {
	if seen.Foreign {
		return seen.ID == c.ID || c.LooseID && seen.Reference == c.Reference && seen.State.HoldsMoney()
	}
	return seen.ID == c.ID && (seen.State == StateDeclined || seen.State == StateAbandoned)
}

// askedAbout keeps a claim from timing out unasked, as it would while the service was stopped.
func (p *Payment) askedAbout(c Claim) bool { return p.Watch.Every == 0 || !c.At.After(p.Watch.Tried) }

func (p *Payment) ageClaims(now time.Time) {
	overdue := func(c Claim) bool { return p.askedAbout(c) && !now.Before(c.At.Add(proofTimeout)) }
	p.Claims = slices.DeleteFunc(p.Claims, func(c Claim) bool { return c.Quiet && overdue(c) })
	for i := range p.Claims {
		p.Claims[i].Unproven = p.Claims[i].Unproven || overdue(p.Claims[i])
	}
}

// awaitsProof reports whether a message says that the buyer paid, and nothing has confirmed or denied it.
func (p *Payment) awaitsProof() bool {
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.Kind == KindCharge && c.State.HoldsMoney() && !c.Quiet && !c.Denied })
}
