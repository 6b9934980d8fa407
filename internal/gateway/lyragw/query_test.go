package lyragw

import (
	"errors"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

func TestAQueryObservesAnOrdersTransactions(t *testing.T) {
	const partial = "PARTIALLY_AUTHORISED"
	later, laterRefund := record{uuid: otherID, transID: "900001"}, record{uuid: creditID, operation: "CREDIT", parent: otherID}
	for name, c := range map[string]struct {
		given  step
		listed []record
		want   string
	}{
		"a refusal and a second try": {nil, []record{{uuid: otherID, status: "REFUSED", issuerCode: "51"}, {}}, "charge other declined insufficient_funds; charge sale approved"},
		"charges before refunds":     {nil, []record{credit, {}}, "charge sale approved; refund credit of sale approved 5000"},
		"a refund to validate":       {paid, []record{credit.in("AUTHORISED_TO_VALIDATE")}, "refund credit of sale pending 5000"},
		"a card check":               {nil, []record{{operation: "VERIFICATION"}}, ""},
		"a lowered charge":           {nil, []record{{amount: 15000, authorised: total}}, "charge sale approved total 15000"},
		"a raised charge":            {nil, []record{{amount: 23000, authorised: total}}, "charge sale approved total 23000 excess 3000"},
		"another amount":             {nil, []record{{amount: 15000, authorised: 15000}}, "charge sale approved 15000"},
		"a conversion":               {nil, []record{{inDollars: 5000}}, "charge sale approved"},
		"a split payment":            {nil, []record{{amount: 15000}, {uuid: otherID, amount: 5000}}, "charge sale approved 15000 part; charge other approved 5000 part"},
		"a form paid twice":          {nil, []record{{}, {uuid: otherID}}, "charge sale approved; charge other approved"},
		"instalments": {inInstalments, []record{{amount: 10000}, {uuid: otherID, amount: 3333, status: "WAITING_AUTHORISATION"}},
			"charge sale approved 10000 part; charge other pending 3333 part revocable"},
		"a partial approval":     {nil, []record{{status: partial, authorised: 8000}}, "charge sale approved 8000 part"},
		"one told as the amount": {nil, []record{{status: partial, amount: 8000}}, "charge sale approved 8000 part"},
		"one of an unsaid sum":   {nil, []record{{status: partial}}, ""},
		"a converted one":        {nil, []record{{status: partial, inDollars: 2000}}, "charge sale approved 1"},
		"a subscription's later charge and its refund": {all(monthly, paid), []record{{}, later, laterRefund},
			"charge sale approved; charge other approved recurring; refund credit of other approved recurring"},
		"the refund of a subscription's first charge": {all(monthly, paid), []record{credit}, "refund credit of sale approved 5000"},
		"a later charge's payment sees only its own":  {laterCharge, []record{{}, later, laterRefund}, "charge other approved; refund credit of other approved"},
	} {
		t.Run(name, func(t *testing.T) { equal(t, describe(newFixture(t, nil, c.given).query(c.listed...)), c.want) })
	}
}

func TestANotificationIsProvenByReadingOneTransactionWhereThatIsEnough(t *testing.T) {
	whole := charge(saleID, payment.StateApproved)
	part := whole
	part.Part = true
	for name, c := range map[string]struct {
		given step
		read  answer
		calls []string
	}{
		"a fresh approval":         {claimed(whole), record{}.answer(), []string{getSale}},
		"one that is not found":    {claimed(whole), refusal("PSP_010"), []string{getSale, getOrder}},
		"another order's":          {claimed(whole), record{orderID: "another"}.answer(), []string{getSale, getOrder}},
		"a part":                   {claimed(part), record{}.answer(), []string{getOrder}},
		"one without a uuid":       {claimed(charge("k3x9ab-1", payment.StateApproved)), outage, []string{getOrder}},
		"no notification to prove": {nil, outage, []string{getOrder}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, c.given)
			f.answers[getSale] = c.read
			equal(t, describe(f.query(record{})), "charge sale approved")
			f.called(c.calls...)
		})
	}
}

func TestAnOrderTooLongToListIsAskedForByKindAndThenByID(t *testing.T) {
	const both, getOther = "charge sale approved; refund credit of sale approved 5000", "Transaction/Get " + otherID
	tooMany := refusal("PSP_015")
	for name, c := range map[string]struct {
		debits, other answer
		want          string
		fails         bool
	}{
		"by kind":                       {order(record{}), outage, both, false},
		"by id":                         {tooMany, record{uuid: otherID}.answer(), "charge sale approved; charge other approved; refund credit of sale approved 5000", false},
		"an id that is not found":       {tooMany, refusal("PSP_010"), both, false},
		"an id of another order":        {tooMany, record{uuid: otherID, orderID: "another"}.answer(), both, false},
		"a failure keeps what was read": {tooMany, outage, "charge sale approved", true},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, paid, claimed(charge(otherID, payment.StateApproved)))
			f.answers = map[string]answer{
				getOrder: tooMany, getOrder + " DEBIT": c.debits, getOrder + " CREDIT": order(credit), getSale: record{}.answer(), getOther: c.other,
			}
			seen, err := f.port.Querier.Query(t.Context(), f.p)
			equal(t, describe(seen), c.want)
			equal(t, err != nil, c.fails)
		})
	}
}

func TestTheCheckAndAQueryTellABarFromAFailure(t *testing.T) {
	for name, c := range map[string]struct {
		order         answer
		fails, barred bool
	}{
		"no such order":                 {refusal("PSP_010"), false, false},
		"a contract that may not query": {refusal("PSP_100"), true, true},
		"an outage":                     {outage, true, false},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.answers = map[string]answer{"Charge/SDKTest": success(`{"value":"ping"}`), "Order/Get recaudo-check": c.order, getOrder: c.order}
			_, queryErr := f.port.Querier.Query(t.Context(), f.p)
			for _, err := range []error{f.port.Querier.Ping(t.Context()), queryErr} {
				if (err != nil) != c.fails || errors.Is(err, gateway.ErrQueriesBarred) != c.barred {
					t.Errorf("got %v", err)
				}
			}
		})
	}
}

func TestTheCheckStopsAtAWrongPassword(t *testing.T) {
	f := newFixture(t, nil)
	f.answers["Charge/SDKTest"] = refusal("INT_905")
	equal(t, errors.Is(f.port.Querier.Ping(t.Context()), wire.ErrRefused), true)
	f.called("Charge/SDKTest")
}
