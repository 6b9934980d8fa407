package payments

import (
	"context"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
)

// Verdict is a person's word on a flag.
type Verdict struct {
	Flag    payment.Flag
	Target  string
	Outcome payment.Stage
	Note    string
}

// Resolve clears a review flag. Where the verdict decides an outcome, the gateway is first given one more chance to.
func (s Orders) Resolve(ctx context.Context, caller access.Caller, id payment.ID, verdict Verdict) (*payment.Payment, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	note := strings.TrimSpace(verdict.Note)
	if note == "" {
		return nil, payment.Invalid("note", "must say what you found")
	}
	if account, err := s.accounts.Of(ctx, record.Payment); err == nil && account.Querier != nil && verdict.Outcome != "" {
		if err := s.queryBriefly(ctx, record, account); err != nil {
			return nil, err
		}
	}
	err = s.update(ctx, record, func(e *edit) error {
		e.logActivity(caller, "resolve", strings.TrimSpace(string(verdict.Flag)+" "+string(verdict.Outcome))).Note = note
		return e.Resolve(payment.Resolution{Flag: verdict.Flag, At: e.now}, verdict.Target, verdict.Outcome)
	})
	return record.Payment, err
}
