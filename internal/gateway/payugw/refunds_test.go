package payugw

import (
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

var (
	wholeRefund = row{id: "r1", kind: "REFUND", parent: "sale"}
	partRefund  = row{id: "r1", kind: "PARTIAL_REFUND", parent: "sale", value: "20000"}
)

func TestAQueryObservesRefunds(t *testing.T) {
	inDollars := func(r row) row {
		r.value, r.currency = "5.00", "USD"
		return r
	}
	for name, c := range map[string]struct{ order, want string }{
		"a whole one":                {order("REFUNDED", sale, wholeRefund), "refund r1 of sale approved"},
		"a part":                     {order("CAPTURED", sale, partRefund), "refund r1 of sale approved 20000"},
		"a pending one has no id":    {order("CAPTURED", sale, wholeRefund.in("PENDING")), "refund of sale pending"},
		"a decline":                  {order("CAPTURED", sale, wholeRefund.in("DECLINED")), "refund r1 of sale declined may be retried"},
		"a declined retry":           {order("CAPTURED", sale, wholeRefund.in("DECLINED").manual("FALSE")), "refund r1 of sale declined may be retried"},
		"a manual decline is final":  {order("CAPTURED", sale, wholeRefund.in("DECLINED").manual("TRUE")), "refund r1 of sale declined"},
		"only the status REFUNDED":   {order("REFUNDED", sale), "refund sale/refunded of sale approved"},
		"the rest of a REFUNDED one": {order("REFUNDED", sale, partRefund), "refund r1 of sale approved 20000; refund sale/refunded of sale approved 30000"},
		"a converted whole":          {order("REFUNDED", sale, inDollars(wholeRefund)), "refund r1 of sale approved"},
		"a converted part":           {order("CAPTURED", sale, inDollars(partRefund)), "charge sale no amount unlisted refund"},
		"a sale known as a parent":   {order("CAPTURED", partRefund), "refund r1 of sale approved 20000"},
	} {
		t.Run(name, func(t *testing.T) {
			equal(t, describe(newFixture(t, nil).query(c.order)), "charge sale approved; "+c.want)
		})
	}
}

func TestAnOrderThatListsOnlyItsNewestTransactionIsCountedOnce(t *testing.T) {
	f := newFixture(t, nil)
	f.pay()
	for _, step := range []struct{ order, want string }{
		{order("CAPTURED", partRefund), "charge sale approved; refund r1 of sale approved 20000"},
		{order("REFUNDED"), "charge sale approved; refund sale/refunded of sale approved 30000"},
		{order("REFUNDED", row{id: "r2", kind: "PARTIAL_REFUND", parent: "sale", value: "30000"}), "charge sale approved"},
	} {
		seen := f.query(step.order)
		equal(t, describe(seen), step.want)
		f.believe(now, seen...)
	}
}

func TestAConfirmationMakesARefundsDeclineFinalUnlessPayUTriesAgain(t *testing.T) {
	declined := wholeRefund.in("DECLINED")
	for name, c := range map[string]struct{ order, want string }{
		"no further try":    {order("CAPTURED", sale, declined), "refund r1 of sale declined"},
		"marked as a retry": {order("CAPTURED", sale, declined.manual("FALSE")), "refund r1 of sale declined may be retried"},
		"a further try": {order("CAPTURED", sale, declined, row{id: "r2", kind: "REFUND", parent: "sale", state: "PENDING"}),
			"refund r1 of sale declined may be retried; refund of sale pending"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.pay()
			f.addRefund("50000", payment.RefundPending)
			f.recordClaim(only(t, f.confirm(fields{"transaction_id": "r1", "state_pol": "6"})))
			equal(t, describe(f.query(c.order)), "charge sale approved; "+c.want)
		})
	}
}
