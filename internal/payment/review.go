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

func (p *Payment) concerns(book ledger) (found []concern) {
	var held int64
	var holders []concern
	for _, t := range p.Transactions {
		if t.Kind == KindCharge && (t.State == StateCaptureFailed || p.captureRefused(t)) {
			found = append(found, concern{FlagCaptureFailed, string(t.ID)})
		}
		switch kept := p.held(t, book); {
		case t.Kind == KindChargeback && t.State != StateVoided:
			found = append(found, concern{FlagDisputed, string(t.ID)})
		case kept > 0 && !p.Counts(t):
			found = append(found, concern{FlagAmountMismatch, string(t.ID)})
		case kept > 0:
			held += kept
			holders = append(holders, concern{FlagDuplicate, string(t.ID)})
		}
	}
	if held > p.Amount.Minor() {
		found = append(found, holders...)
	}
	if p.Expired && p.fallsShort() {
		found = append(found, concern{FlagAmountMismatch, "short"})
	}
	if p.PaidLate && held > 0 {
		found = append(found, concern{flag: FlagPaidLate})
	}
	for _, claim := range p.Claims {
		if claim.Unproven {
			found = append(found, concern{FlagUnproven, string(claim.ID)})
		}
	}
	for _, call := range p.openCalls() {
		if call.Stage == StageUnknown {
			found = append(found, concern{FlagUnknownOutcome, call.cause})
		}
	}
	return slices.DeleteFunc(found, p.resolved)
}

// held is how much of the buyer's money a transaction still reserves or keeps.
func (p *Payment) held(t Transaction, book ledger) int64 {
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
