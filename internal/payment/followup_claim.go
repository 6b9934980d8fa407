package payment

import (
	"slices"
	"time"
)

const (
	maxClaims = 20
	// maxReturnClaims leaves room for the gateway's own messages, however many returns a buyer replays.
	maxReturnClaims = 3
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
	// FromReturn is set when the buyer's browser brought the report, and not the gateway.
	FromReturn bool `json:"from_return,omitempty"`
}

// mayBeMoney reports a claim that would change the payment if it were true, and that has not been denied.
func (c Claim) mayBeMoney() bool { return !c.Quiet && !c.Denied }

// RecordClaim records a report without believing it, and asks for a query if one can be made. It reports whether the
// claim is news, which no buyer can cause again and again by replaying a signature.
func (p *Payment) RecordClaim(seen Observation, now time.Time) (news bool) {
	if p.Knows(seen.Transaction) {
		if !seen.LooseID {
			p.annotate(seen.Transaction)
		}
		return false
	}
	// The gateway's own message says more than the return that ran ahead of it.
	ranAhead := func(c Claim) bool { return c.FromReturn && c.ID == seen.ID && seen.State.HoldsMoney() }
	flagged := slices.ContainsFunc(p.Claims, func(c Claim) bool { return ranAhead(c) && c.Unproven })
	askable := p.FollowUp.CanQuery()
	claim := Claim{Observation: seen, At: now, Quiet: seen.State.rank() < StateAuthorized.rank(), Unproven: flagged || !askable}
	mayBeReplay := claim.Quiet || p.bearsOut(seen)
	if mayBeReplay && p.FollowUp.promptsAreSpent() {
		return false
	}
	p.Claims = slices.DeleteFunc(p.Claims, ranAhead)
	news = p.addClaim(claim) && !mayBeReplay
	if !p.onlyAbandons(claim) && (news || !p.FollowUp.promptsAreSpent()) {
		p.PromptQuery(now)
	}
	return news
}

// onlyAbandons reports a claim that a buyer left a page on which nothing is known to have begun. Nobody waits on that,
// and at Izipay a query for each would use up the rate. The buyer's own queries settle it.
func (p *Payment) onlyAbandons(c Claim) bool {
	return c.State == StateAbandoned && len(p.openCalls()) == 0 && !p.hasCharge(StatePending, StateAuthorized)
}

func (p *Payment) addClaim(claim Claim) (added bool) {
	repeat := slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.ID == claim.ID && c.sameMoney(claim.Transaction) })
	if repeat || claim.Quiet && !p.FollowUp.CanQuery() {
		return false
	}
	if quiet := slices.IndexFunc(p.Claims, func(c Claim) bool { return c.Quiet }); len(p.Claims) >= maxClaims && quiet >= 0 {
		p.Claims = slices.Delete(p.Claims, quiet, quiet+1)
	}
	if len(p.Claims) >= maxClaims {
		return false
	}
	p.Claims = append(p.Claims, claim)
	p.changed = p.changed || claim.Unproven
	return true
}

// RecordApprovedReturn notes that a signed return says that the buyer paid. That counts for nothing, but until the
// gateway confirms or denies it the buyer must not pay again, and if it does neither a person must look.
func (p *Payment) RecordApprovedReturn(seen Observation, now time.Time) {
	fromReturns := 0
	for _, c := range p.Claims {
		if c.ID == seen.ID && c.State.HoldsMoney() {
			return
		} else if c.FromReturn {
			fromReturns++
		}
	}
	if p.bearsOut(seen) || fromReturns >= maxReturnClaims || len(p.Claims) >= maxClaims {
		return
	}
	// A buyer can edit these, and they would pass to the charge once it is proven.
	seen.Details = nil
	seen.Token = ""
	p.Claims = append(p.Claims, Claim{Observation: seen, At: now, FromReturn: true})
}

// bearsOut reports whether the approval that a return tells of is known. An unsigned id may be any approval's.
func (p *Payment) bearsOut(returned Observation) bool {
	return p.HasReached(returned.Transaction) || returned.LooseID && p.ApprovedUnder(returned.Reference)
}

// annotate adds what only the message told of a transaction, such as its 3-D Secure result.
func (p *Payment) annotate(seen Transaction) {
	if known := p.Transaction(seen.Kind, seen.ID); known != nil {
		details := seen.Details.with(known.Details)
		p.changed = p.changed || len(details) != len(known.Details)
		known.Details = details
		if p.Terms != nil && known.Token == "" && known.ClaimedToken == "" && seen.Token != "" {
			known.ClaimedToken = seen.Token
			p.changed = true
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
			c.Quiet = true
			c.Unproven = false
		case slices.ContainsFunc(answer, c.deniedBy):
			c.Denied = true
			c.Unproven = true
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
func (p *Payment) askedAbout(c Claim) bool {
	return !p.FollowUp.CanQuery() || !c.At.After(p.FollowUp.LastQueryAt)
}

// timesOutAt is when a claim is forgotten, or needs a person; zero if there is nothing to wait for yet.
func (p *Payment) timesOutAt(c Claim) time.Time {
	// A quiet claim may be all that says that a refund's decline is final, so it waits for an answer.
	mayEndRefund := c.Quiet && p.FollowUp.CanQuery() && p.FollowUp.LastAnswerAt.Before(c.At) &&
		slices.ContainsFunc(p.Refunds, func(r Refund) bool { return !r.bound() && r.inFlight() })
	if !p.askedAbout(c) || mayEndRefund || c.Unproven && !c.Quiet {
		return time.Time{}
	}
	return c.At.Add(proofTimeout)
}

func (p *Payment) ageClaims(now time.Time) {
	overdue := func(c Claim) bool { return isDue(p.timesOutAt(c), now) }
	p.Claims = slices.DeleteFunc(p.Claims, func(c Claim) bool { return c.Quiet && overdue(c) })
	for i := range p.Claims {
		p.Claims[i].Unproven = p.Claims[i].Unproven || overdue(p.Claims[i])
	}
}

// awaitsProof reports whether a message says that the buyer paid, and nothing has confirmed or denied it.
func (p *Payment) awaitsProof() bool {
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.Kind == KindCharge && c.State.HoldsMoney() && c.mayBeMoney() })
}
