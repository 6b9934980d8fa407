package payment

import (
	"slices"
	"time"
)

// Flag is something that a person must look at.
type Flag string

// The flags.
const (
	FlagAmountMismatch Flag = "amount_mismatch"
	FlagDuplicate      Flag = "duplicate_payment"
	FlagPaidLate       Flag = "paid_late"
	FlagUnproven       Flag = "unproven"
	FlagUnknownOutcome Flag = "unknown_outcome"
	FlagCaptureFailed  Flag = "capture_failed"
	FlagDisputed       Flag = "disputed"
	FlagStalled        Flag = "stalled"
	FlagQueryFailing   Flag = "query_failing"
	FlagRefundAssumed  Flag = "refund_assumed"
	FlagUnlistedRefund Flag = "unlisted_refund"
	FlagNotStopped     Flag = "not_stopped"
	FlagAccountMissing Flag = "account_missing"
	FlagDamaged        Flag = "damaged"
	// FlagStatementMismatch is for a payment that an imported statement contradicts.
	FlagStatementMismatch Flag = "statement_mismatch"
)

// Resolution is a person's word that a flag was looked at. It covers the causes known then; a new cause raises the flag again.
type Resolution struct {
	Flag   Flag      `json:"flag"`
	Causes []string  `json:"causes,omitempty"`
	At     time.Time `json:"at"`
}

type concern struct {
	flag  Flag
	cause string
}

// concerns are all that a person must look at, and has not.
func (p *Payment) concerns(book ledger) []concern {
	found := slices.Concat(p.moneyConcerns(book), p.refundConcerns(), p.openQuestions(), p.stopConcerns(), p.statementConcerns(), p.troubles())
	for _, t := range p.Transactions {
		if t.Stalled && p.isUnfinished(t) {
			found = append(found, concern{FlagStalled, string(t.ID) + "/" + string(t.State)})
		}
	}
	return slices.DeleteFunc(found, p.resolved)
}

func (p *Payment) moneyConcerns(book ledger) (found []concern) {
	var held int64
	var holders []concern
	for _, t := range p.Transactions {
		if t.Kind == KindCharge && (t.State == StateCaptureFailed || p.captureRefused(t)) {
			found = append(found, concern{FlagCaptureFailed, string(t.ID)})
		}
		kept := p.moneyKept(t, book)
		if kept > 0 && t.Excess.Minor() > 0 {
			found = append(found, concern{FlagAmountMismatch, string(t.ID) + "/excess"})
		}
		switch {
		case t.Kind == KindChargeback && t.State != StateVoided:
			found = append(found, concern{FlagDisputed, string(t.ID)})
		case kept > 0 && !p.Counts(t) || p.isMissedInstalment(t):
			found = append(found, concern{FlagAmountMismatch, string(t.ID)})
		case kept > 0:
			held += kept
			holders = append(holders, concern{FlagDuplicate, string(t.ID)})
		}
	}
	if held > p.Amount.Minor() {
		found = append(found, holders...)
	}
	if p.Expired && p.FallsShort() {
		found = append(found, concern{FlagAmountMismatch, "short"})
	}
	if p.PaidLate && held > 0 {
		found = append(found, concern{flag: FlagPaidLate})
	}
	return found
}

// isMissedInstalment reports a plan's later part that was declined. The parts of one plan share their attempt's key.
func (p *Payment) isMissedInstalment(t Transaction) bool {
	if p.Plan == nil || p.Status != PartiallyPaid || t.Kind != KindCharge || t.State != StateDeclined {
		return false
	}
	return slices.ContainsFunc(p.Transactions, func(other Transaction) bool { return other.Key == t.Key && other.State == StateApproved })
}

func (p *Payment) refundConcerns() (found []concern) {
	for _, refund := range p.Refunds {
		if refund.Assumed {
			found = append(found, concern{FlagRefundAssumed, string(refund.ID)})
		}
	}
	for _, unlisted := range p.UnlistedRefunds {
		found = append(found, concern{FlagUnlistedRefund, string(unlisted.Charge)})
	}
	return found
}

// openQuestions are what the gateway has not answered. Failing queries are named only if no more exact word applies.
func (p *Payment) openQuestions() (found []concern) {
	for _, claim := range p.Claims {
		if claim.Unproven {
			found = append(found, concern{FlagUnproven, string(claim.ID)})
		}
	}
	for _, call := range p.openCalls() {
		beingConfirmed := p.FollowUp.CanQuery() && call.awaitsConfirmation(p.FollowUp.LastQueryAt)
		if call.Stage == StageUnknown && !beingConfirmed && !call.leftBehind {
			found = append(found, concern{FlagUnknownOutcome, call.cause})
		}
	}
	if len(found) == 0 && p.FollowUp.AccountMissingSince.IsZero() && p.cannotAsk() {
		found = append(found, concern{FlagQueryFailing, p.FollowUp.FailingSince.Format(time.RFC3339Nano)})
	}
	return found
}

// moneyKept is how much of the buyer's money a transaction still reserves or keeps.
func (p *Payment) moneyKept(t Transaction, book ledger) int64 {
	if t.Kind != KindCharge {
		return 0
	}
	if t.State == StateAuthorized {
		return t.Amount.Minor()
	}
	if b := book.of(t.ID); b != nil {
		return b.kept()
	}
	return 0
}

func (p *Payment) resolved(c concern) bool {
	return slices.ContainsFunc(p.Resolutions, func(r Resolution) bool {
		return r.Flag == c.flag && slices.Contains(r.Causes, c.cause)
	})
}

func (p *Payment) settleReview(book ledger) []Event {
	var flags []Flag
	raised := false
	for _, c := range p.concerns(book) {
		flags = append(flags, c.flag)
		raised = raised || !slices.Contains(p.Review, c.flag)
	}
	slices.Sort(flags)
	flags = slices.Compact(flags)
	p.changed = p.changed || !slices.Equal(flags, p.Review)
	p.Review = flags
	if raised {
		return []Event{{Type: EventNeedsReview}}
	}
	return nil
}
