package payment_test

import (
	"testing"
	"time"

	. "github.com/recaudo/recaudo/internal/payment" //nolint:staticcheck // as in model_test.go
)

func TestAMissingAccountFlagsAnUnfinishedPaymentUntilItIsBack(t *testing.T) {
	p := queryable()
	attempt(t, p, MethodHosted, Call{})
	same(t, p.RecordAccountMissing(start), true)
	same(t, p.RecordAccountMissing(start.Add(time.Hour)), false)
	back := start.Add(3 * day)
	p.Settle(back)
	same(t, p.Status, Expired)
	same(t, p.Review, []Flag{FlagAccountMissing})

	p.RecordAccountPresent(back)
	p.Settle(back)
	same(t, len(p.Review), 0)
	same(t, p.MostPressing(back).Reason, ForPrompt)
}

func TestAMissingAccountLeavesAFinishedSaleAlone(t *testing.T) {
	same(t, paid().RecordAccountMissing(start), false)
}
