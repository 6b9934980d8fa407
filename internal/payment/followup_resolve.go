package payment

import (
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// failableAfter is well beyond the three working days for which a gateway may review a refund without showing it.
const failableAfter = 10 * 24 * time.Hour

// Question is a call or a claim whose outcome only a person can tell.
type Question struct {
	// Target is an attempt's or a refund's id, or the transaction that a message claims.
	Target string
	Kind   string
	Amount money.Amount
	At     time.Time
}

// Questions lists what resolving unknown_outcome or unproven could settle.
func (p *Payment) Questions(flag Flag, now time.Time) (questions []Question) {
	for _, c := range p.openCalls() {
		if flag == FlagUnknownOutcome && (c.Stage == StageUnknown || c.stalled(now)) {
			questions = append(questions, Question{c.cause, c.kind, c.amount, c.SentAt})
		}
	}
	for _, c := range p.Claims {
		if flag == FlagUnproven && c.Unproven {
			questions = append(questions, Question{string(c.ID), string(c.Kind), c.Amount, c.At})
		}
	}
	return questions
}

// Resolve records that a person looked at a flag. For unknown_outcome they must say what the gateway's panel shows:
// StageSucceeded or StageFailed. For unproven, StageSucceeded makes the claimed money count, and for
// statement_mismatch it records the unseen refund. The target is needed only where there are several Questions.
func (p *Payment) Resolve(resolution Resolution, target string, outcome Stage) error {
	flag := resolution.Flag
	switch {
	case flag == FlagUnknownOutcome && outcome == "":
		return Invalid("outcome", "must say whether the call succeeded or failed, as the gateway's panel shows")
	case flag == FlagStatementMismatch && outcome == StageSucceeded:
		// Any other difference keeps the flag.
		if err := p.recordUnseenRefunds(resolution.At); err != nil {
			return err
		}
	case flag != FlagUnknownOutcome && flag != FlagUnproven && flag != FlagStatementMismatch && outcome != "":
		return Invalid("outcome", "applies only to unknown_outcome, unproven and statement_mismatch")
	case flag == FlagUnknownOutcome || flag == FlagUnproven:
		if err := p.answer(resolution, target, outcome); err != nil {
			return err
		}
	case !slices.Contains(p.Review, flag):
		return Conflict("not_flagged", "the payment is not flagged %.40s", flag)
	case flag == FlagDamaged:
		// No resolution is kept, so that the next failure flags it again.
		p.Damaged = false
	default:
		for _, c := range p.concerns(p.ledger()) {
			if c.flag == flag {
				resolution.Causes = append(resolution.Causes, c.cause)
			}
		}
		p.Resolutions = append(p.Resolutions, resolution)
		if flag == FlagNotStopped {
			// The person has stopped the charges in the gateway's panel.
			p.RecordStopped(p.RunningTokens(), resolution.At)
		}
	}
	p.changed = true
	return nil
}

func (p *Payment) answer(resolution Resolution, target string, outcome Stage) error {
	var targets []string
	for _, q := range p.Questions(resolution.Flag, resolution.At) {
		if (target == "" || q.Target == target) && !slices.Contains(targets, q.Target) {
			targets = append(targets, q.Target)
		}
	}
	switch {
	case len(targets) == 0:
		return Conflict("not_flagged", "the payment has no such %s to resolve; the gateway may have settled it", resolution.Flag)
	case len(targets) > 1:
		return Invalid("target", "must be one of %s", strings.Join(targets, ", "))
	case resolution.Flag == FlagUnproven:
		return p.resolveClaim(TransactionID(targets[0]), outcome, resolution.At)
	}
	return p.resolveCall(targets[0], outcome, resolution.At)
}

func (p *Payment) resolveCall(cause string, outcome Stage, now time.Time) error {
	// Money in is counted only from the gateway's own transaction, which would otherwise count a second time.
	if outcome == StageSucceeded && p.Refund(RefundID(cause)) == nil {
		return Invalid("outcome", "can be succeeded only for a refund; a charge, capture or void that succeeded is found by a sync")
	}
	call := find(p.openCalls(), func(c *openCall) bool { return c.cause == cause })
	if call.Stage == StageAccepted && outcome == StageFailed && now.Sub(call.SentAt) < failableAfter {
		return Conflict("under_review", "the gateway accepted this call and may still carry it out; it can be called failed after ten days")
	}
	call.Stage = outcome
	if outcome == StageFailed {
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

func (p *Payment) resolveClaim(id TransactionID, outcome Stage, now time.Time) error {
	named := func(c Claim) bool { return c.Unproven && c.ID == id }
	claims := slices.DeleteFunc(slices.Clone(p.Claims), func(c Claim) bool { return !named(c) })
	if outcome == StageSucceeded {
		if why := p.whyNotCounted(claims); why != "" {
			return Conflict("cannot_count", "the message cannot be counted by hand: %s", why)
		}
	}
	p.Claims = slices.DeleteFunc(p.Claims, named)
	if outcome == StageSucceeded {
		p.Observe(now, claims[0].Observation)
	}
	return nil
}

func (p *Payment) whyNotCounted(claims []Claim) string {
	switch c := claims[0]; {
	case len(claims) > 1:
		return "several say different things of this transaction"
	case c.Recurring:
		return "it is a subscription's charge"
	case c.FromReturn:
		return "only the buyer's browser brought it, and it may be of a test; resend the notification from the gateway's panel"
	case c.Denied:
		return "the gateway contradicts it"
	case c.LooseID && p.FollowUp.CanQuery():
		return "a query could find the same money under another id"
	case c.LooseID && c.Kind == KindCharge && p.ApprovedUnder(c.Reference):
		return "it may be the charge already counted, or its refund"
	}
	return ""
}
