package wompigw

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

func TestKeysOfTheOtherModeAreRefused(t *testing.T) {
	if _, err := Driver.Open(gateway.Setup{Settings: settings(), Live: true}); err == nil || !strings.HasPrefix(err.Error(), "public_key: ") {
		t.Errorf("got %v", err)
	}
}

func TestCentsAndSmallTotalsAreRefusedAtCreation(t *testing.T) {
	f := newFixture(t, false)
	for _, minor := range []int64{total + 50, 149900} {
		f.p.Amount = money.New(minor, money.COP)
		if err := f.port.Page.Check(f.p); err == nil || !strings.HasPrefix(err.Error(), "amount: ") {
			t.Errorf("%d: got %v", minor, err)
		}
	}
}

func TestEachCheckoutExpiresAndHasItsOwnReferenceWhichIsSearched(t *testing.T) {
	f := newFixture(t, false)
	f.p.Buyer.Phone, f.p.Tax = "+57 300 0000000", &payment.Tax{Amount: money.New(1899960, money.COP)}
	for _, reference := range []string{"order", "order-2ABCD"} {
		attempt := f.p.NextAttempt(payment.MethodHosted, f.port.ReusableReference, f.now)
		if err := f.port.Page.Start(t.Context(), gateway.Checkout{Payment: f.p}, &attempt); err != nil {
			t.Fatal(err)
		}
		page, _ := url.Parse(attempt.Action.URL)
		for name, want := range map[string]string{
			"reference": reference, "expiration-time": "2026-01-25T15:03:00.000Z", "tax-in-cents:vat": "1900000", "customer-data:phone-number": "3000000000",
		} {
			if got := page.Query().Get(name); got != want {
				t.Errorf("%s is %q, want %q", name, got, want)
			}
		}
		f.p.Attempts = append(f.p.Attempts, attempt)
	}
	f.answers[search+"-2ABCD"] = list(row("2", "order-2ABCD", "APPROVED", ourKey))
	f.queryShows(payment.Paid)
}

func TestDeclinedThenApprovedIsPaidInEitherOrderWithoutAnEvent(t *testing.T) {
	declined := row("0", "order", "DECLINED", ourKey)
	for _, rows := range []answer{list(declined, charge("APPROVED")), list(charge("APPROVED"), declined)} {
		f := newFixture(t, false)
		f.answers[search] = rows
		f.queryShows(payment.Paid)
	}
}

func TestAnEventWithASwappedReferencePaysNothing(t *testing.T) {
	f := newFixture(t, false)
	const id = "1234567-1769351602-10001"
	notice, err := f.port.Page.ReadNotification(gateway.Message{Body: []byte(`{"event":"transaction.updated","timestamp":1769351608,
		"data":{"transaction":{"id":"` + id + `","status":"APPROVED","amount_in_cents":11900000,"reference":"order"}},
		"signature":{"properties":["transaction.id","transaction.status","transaction.amount_in_cents"],
		"checksum":"9d1e1b029a524d96053e353b30d4a4ec91296b7d627aa33850534c85f419d77b"}}`)})
	if err != nil || notice.Reference != "order" || notice.Lead != id || notice.Translate != nil {
		t.Fatalf("got %+v, %v", notice, err)
	}
	f.p.FollowUp.Leads = []payment.TransactionID{notice.Lead}
	f.answers["GET /v1/transactions/"+id] = data(200, row(id, "another-order", "APPROVED", ourKey))
	f.queryShows(payment.Open)
}

func TestOtherEventTypesGiveAnEmptyNotice(t *testing.T) {
	body := fmt.Appendf(nil, `{"event":"nequi_token.updated","timestamp":1,"data":{"token":{"id":"n"}},"signature":{"properties":["token.id"],"checksum":"%x"}}`,
		sha256.Sum256([]byte("n1test_events_example")))
	if notice, err := newFixture(t, false).port.Page.ReadNotification(gateway.Message{Body: body}); err != nil || notice.Reference != "" || notice.Lead != "" {
		t.Errorf("got %+v, %v", notice, err)
	}
}

func TestAReturnCountsOnlyWithOurOwnTransaction(t *testing.T) {
	for query, want := range map[string]payment.Status{
		"id=1&env=test": payment.Paid, "id=foreign": payment.Open, "id=unknown": payment.Open, "id=a/b": payment.Open, "": payment.Open,
	} {
		f := newFixture(t, false)
		f.answers[readOne] = data(200, charge("APPROVED"))
		f.answers["GET /v1/transactions/foreign"] = data(200, row("foreign", "order", "APPROVED", "pub_test_other"))
		notice, err := f.port.Page.ReadReturn(gateway.Message{Query: []byte(query)})
		if err != nil || !notice.Unsigned {
			t.Fatalf("%q: got %+v, %v", query, notice, err)
		}
		f.p.FollowUp.Leads = []payment.TransactionID{notice.Lead}
		f.queryShows(want)
	}
}

func TestApprovalAfterCancellationOrExpiryIsPaidAndFlagged(t *testing.T) {
	for _, status := range []payment.Status{payment.Canceled, payment.Expired} {
		f := newFixture(t, false)
		f.p.Canceled, f.now = status == payment.Canceled, f.now.Add(time.Hour)
		f.queryShows(status)
		if f.pay(); !slices.Contains(f.p.Review, payment.FlagPaidLate) {
			t.Errorf("%s: the flags are %v", status, f.p.Review)
		}
	}
}

func TestARowWithoutAMethodIsReadInFull(t *testing.T) {
	f := newFixture(t, false)
	f.answers[search], f.answers[readOne] = list(strings.Replace(charge("APPROVED"), "CARD", "", 1)), data(200, charge("APPROVED"))
	if f.queryShows(payment.Paid); f.p.Transactions[0].Method != payment.MethodCard {
		t.Errorf("got %+v", f.p.Transactions)
	}
}

func TestAFailedSearchFailsPingAndQuery(t *testing.T) {
	f := newFixture(t, false)
	delete(f.answers, search)
	if _, err := f.port.Querier.Query(t.Context(), f.p); err == nil || f.port.Querier.Ping(t.Context()) == nil {
		t.Error("a failure was taken for an answer")
	}
}
