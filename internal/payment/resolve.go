package payment

import (
	"slices"
	"time"
)

// Resolve records that a person looked at a flag. For unknown_outcome they must say what the gateway's panel shows:
// StageSucceeded or StageFailed. For unproven, StageSucceeded makes the claimed money count.
func (p *Payment) Resolve(resolution Resolution, outcome Stage) error {
	flag := resolution.Flag
	switch {
	case flag == FlagUnknownOutcome && outcome == "":
		return Invalid("outcome", "must say whether the call succeeded or failed, as the gateway's panel shows")
	case flag != FlagUnknownOutcome && flag != FlagUnproven && outcome != "":
		return Invalid("outcome", "applies only to unknown_outcome and unproven")
	case flag == FlagUnknownOutcome:
		if err := p.resolveCall(outcome, resolution.At); err != nil {
			return err
		}
	case !slices.Contains(p.Review, flag):
		return Conflict("not_flagged", "the payment is not flagged %.40s", flag)
	case flag == FlagUnproven:
		if err := p.resolveClaims(outcome, resolution.At); err != nil {
			return err
		}
	default:
		for _, c := range p.concerns(p.ledger()) {
			if c.flag == flag {
				resolution.Causes = append(resolution.Causes, c.cause)
			}
		}
		p.Resolutions = append(p.Resolutions, resolution)
	}
	p.changed = true
	return nil
}

// resolveCall settles one call at a time. Failing an unknown one, it takes one that the gateway accepted and never finished.
func (p *Payment) resolveCall(outcome Stage, now time.Time) error {
	calls := p.openCalls()
	call := find(calls, func(c *openCall) bool { return c.Stage == StageUnknown })
	if call == nil {
		call = find(calls, func(c *openCall) bool { return c.stalled(now) })
	}
	if call == nil {
		return Conflict("not_flagged", "the payment has no call with an unknown outcome")
	}
	// Money in is counted only from the gateway's own transaction, which would otherwise count a second time.
	if outcome == StageSucceeded && p.Refund(RefundID(call.cause)) == nil {
		return Invalid("outcome", "can be succeeded only for a refund; a charge, capture or void that succeeded is found by a sync")
	}
	if call.Stage = outcome; outcome == StageFailed {
		call.Failure = "a person found that the gateway did not carry it out"
	}
	return nil
}

func (c Call) stalled(now time.Time) bool {
	return c.Stage == StageAccepted && now.Sub(c.SentAt) >= giveUpAfter
}

// HasStalledCall reports whether the gateway took a call long ago and has not finished it, which a person may then settle.
func (p *Payment) HasStalledCall(now time.Time) bool {
	return slices.ContainsFunc(p.openCalls(), func(c openCall) bool { return c.stalled(now) })
}

func (p *Payment) resolveClaims(outcome Stage, now time.Time) error {
	var unproven []Observation
	for _, claim := range p.Claims {
		if claim.Unproven {
			unproven = append(unproven, claim.Observation)
		}
	}
	if outcome == StageSucceeded && (len(unproven) > 1 || unproven[0].Recurring) {
		return Conflict("ambiguous_claims", "the unproven messages cannot be counted by hand: they are several, or a subscription's")
	}
	p.Claims = slices.DeleteFunc(p.Claims, func(c Claim) bool { return c.Unproven })
	if outcome == StageSucceeded {
		p.Observe(now, unproven...)
	}
	return nil
}
