package payment

import (
	"slices"
	"time"
)

const maxClaims = 20

// Claim is an authentic message's report of money that its signature does not prove. It counts for nothing.
type Claim struct {
	Observation
	At time.Time `json:"at"`
	// Unproven is set once a person should look.
	Unproven bool `json:"unproven,omitempty"`
}

// Doubt records that a message reports money without proving it.
func (p *Payment) Doubt(seen Observation, now time.Time) {
	if seen.State.rank() < StateAuthorized.rank() || p.Knows(seen.Transaction) || len(p.Claims) >= maxClaims {
		return
	}
	repeat := slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.ID == seen.ID && c.sameMoney(seen.Transaction) })
	if !repeat {
		p.Claims = append(p.Claims, Claim{Observation: seen, At: now, Unproven: true})
		p.changed = true
	}
}

func (p *Payment) dropProvenClaims() {
	p.Claims = slices.DeleteFunc(p.Claims, func(c Claim) bool { return p.Knows(c.Transaction) })
}

// AwaitsProof reports whether a message says that the buyer paid, and nothing has confirmed or denied it.
func (p *Payment) AwaitsProof() bool {
	return slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.Kind == KindCharge && c.State.HoldsMoney() })
}
