package lyragw

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

var bySavedCard = gateway.Instrument{Method: payment.MethodCard, SavedCard: &payment.Card{Token: "token-1"}, Installments: 3}

func responseCode(code int) answer { return success(fmt.Sprintf(`{"responseCode":%d}`, code)) }

func TestTheOnlyDirectMethodIsASavedCard(t *testing.T) {
	charger := newFixture(t, nil).port.Charger
	offer, known := charger.Offer(payment.MethodCard)
	equal(t, known, true)
	equal(t, fmt.Sprint(offer.Needs), "[saved_card]")
	equal(t, reflect.DeepEqual(charger.Methods(t.Context()), []gateway.Offer{offer}), true)
	_, known = charger.Offer("pagoefectivo")
	equal(t, known, false)
}

func TestAnythingElseMustUseThePage(t *testing.T) {
	for name, c := range map[string]struct {
		given      step
		instrument gateway.Instrument
	}{
		"a card's number": {nil, gateway.Instrument{Method: payment.MethodCard, Card: &gateway.CardDetails{Number: "4970100000000014"}}},
		"cash":            {nil, gateway.Instrument{Method: "pagoefectivo"}},
		"instalments":     {inInstalments, bySavedCard},
		"a subscription":  {monthly, bySavedCard},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, c.given)
			_, err := f.port.Charger.Prepare(t.Context(), f.checkout(), &payment.Attempt{Reference: "order"}, c.instrument)
			equal(t, objection(err), "method")
		})
	}
}

func TestChargingASavedCard(t *testing.T) {
	for name, c := range map[string]struct {
		answer answer
		want   string
	}{
		"approved":                {success(paymentResult(record{})), "accepted: charge sale approved"},
		"refused":                 {success(paymentResult(record{status: "REFUSED", issuerCode: "51"})), "accepted: charge sale declined insufficient_funds"},
		"no transaction":          {success(paymentResult()), "unknown"},
		"a dead token":            {refusal("PSP_031"), "failed"},
		"a form, by the contract": {success(`{"formToken":"form"}`), "refused, for a query to confirm"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.answers[chargeToken] = c.answer
			send, err := f.port.Charger.Prepare(t.Context(), f.checkout(), &payment.Attempt{Reference: "order"}, bySavedCard)
			if err != nil {
				t.Fatal(err)
			}
			equal(t, ending(send(t.Context())), c.want)
			f.called(chargeToken)
			includes(t, f.sent[chargeToken], fields{
				"formAction": "SILENT", "paymentMethodToken": "token-1", "amount": "20000", "currency": "PEN", "customer.email": "ana@example.com",
				"ipnTargetUrl": "https://shop.example/notify", "transactionOptions.cardOptions.installmentNumber": "3",
			})
		})
	}
}

func TestACardThatIsGoneAlreadyCountsAsRemoved(t *testing.T) {
	for reply, removed := range map[answer]bool{
		responseCode(0): true, responseCode(30): true, refusal("PSP_030"): true, refusal("PSP_036"): true, responseCode(99): false, outage: false,
	} {
		f := newFixture(t, nil)
		f.answers["Token/Cancel"] = reply
		if err := f.port.CardRemover.RemoveCard(t.Context(), payment.Card{Token: "token-1"}); (err == nil) != removed {
			t.Errorf("%s: got %v", reply.body, err)
		}
		equal(t, f.sent["Token/Cancel"]["paymentMethodToken"], "token-1")
	}
}

func TestASubscriptionIsStoppedOnlyIfLyraCanChargeItNoMore(t *testing.T) {
	const date = `"2026-03-09T10:00:00+00:00"`
	running, ended := success(`{"rrule":"RRULE:FREQ=DAILY"}`), success(`{"rrule":"RRULE:FREQ=DAILY","cancelDate":`+date+`}`)
	kept, removed := success(`{"paymentMethodToken":"token-1"}`), success(`{"paymentMethodToken":"token-1","cancellationDate":`+date+`}`)
	for name, c := range map[string]struct {
		cancel, subscription, card answer
		stopped                    bool
	}{
		"agreed":                        {responseCode(0), running, kept, true},
		"no such subscription":          {responseCode(32), outage, kept, true},
		"ended already":                 {refusal("PSP_033"), outage, kept, true},
		"no such token":                 {responseCode(30), refusal("PSP_030"), refusal("PSP_030"), false},
		"a failure inside a success":    {responseCode(99), running, kept, false},
		"refused, but canceled earlier": {responseCode(99), ended, kept, true},
		"refused, but the card is gone": {responseCode(99), running, removed, true},
		"refused, and the card is dead": {responseCode(99), running, refusal("PSP_036"), true},
		"an outage":                     {outage, outage, outage, false},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil)
			f.answers = map[string]answer{"Subscription/Cancel": c.cancel, "Subscription/Get": c.subscription, "Token/Get": c.card}
			if err := f.port.Subscriber.StopSubscription(t.Context(), "sub_abcd", "token-1"); (err == nil) != c.stopped {
				t.Errorf("got %v", err)
			}
			includes(t, f.sent["Subscription/Cancel"], fields{"subscriptionId": "sub_abcd", "paymentMethodToken": "token-1"})
		})
	}
}
