package e2e

import (
	"net/http"
	"slices"
	"testing"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestColombianMethodsOtherThanCardsAreNotMarkedAsTests(t *testing.T) {
	w, sent := recordedWorld(t, options{})
	for _, method := range []string{"efecty", "su_red", "bank_reference", "nequi", "bancolombia_button", "bre_b", "pse"} {
		p := w.attempt(w.create("payu", withDocument), object{"method": method, "bank": "1022", "phone": "3007777777"}).is(http.StatusOK).payment()
		sent.last().has(`"test":false`)
		equal(t, summary(p), "pending")
	}
	w.attempt(w.create("payu"), byCard()).is(http.StatusOK)
	sent.last().has(`"test":true`)

	// On PayU's page the mark is what makes a test card's name decide the outcome.
	equal(t, w.hosted(w.create("payu", object{"payment_methods": []string{"EFECTY", "PSE"}})).Fields["test"], "0")
	equal(t, w.hosted(w.create("payu")).Fields["test"], "1")
}

func TestThePageAsksForWhatACountryRequiresAndTheShopLeftOut(t *testing.T) {
	address := []string{"line1", "Av. Central 12", "city", "Centro", "postal_code", "01310"}
	for _, c := range []struct {
		country, currency, method string
		typed, asked, sent        []string
	}{
		{"MX", "MXN", "oxxo", []string{"birthdate", "1990-12-31", "postal_code", "06000"},
			[]string{`autocomplete="bday"`, `autocomplete="postal-code"`}, []string{`"birthdate":"1990-12-31"`, `"postalCode":"06000"`}},
		{"BR", "BRL", "boleto", slices.Concat(address, []string{"state", "SP", "document_type", "CPF", "document", "811.807.405-64"}),
			[]string{`autocomplete="address-line1"`, `autocomplete="address-level2"`, `autocomplete="address-level1"`, `autocomplete="postal-code"`},
			[]string{`"street1":"Av. Central 12"`, `"state":"SP"`, `"postalCode":"01310"`, `"country":"BR"`}},
		{"AR", "ARS", "rapipago", slices.Concat(address, []string{"state", "AR-C", "document_type", "DNI", "document", "5415668"}),
			[]string{`autocomplete="address-line1"`, `autocomplete="address-level1"`}, []string{`"billingAddress"`, `"state":"AR-C"`}},
	} {
		t.Run(c.method, func(t *testing.T) {
			w, sent := recordedWorld(t, withCountries)
			w.quirks(sandbox.QuirkRequiredFields)
			price := object{"amount": "500", "currency": c.currency}
			p := w.create("payu-"+c.country, price)
			w.get(checkoutPath(p)).has(c.asked...).lacks(`name="email"`, `name="name"`)

			w.submit(p, "method", c.method, "document_type", "CPF", "document", "811.807.405-64").has(`aria-invalid="true"`)
			equal(t, w.moneyCalls(), 0)
			w.submit(p, append(c.typed, "method", c.method)...)
			sent.last().has(c.sent...)
			w.expect(p, "pending")

			given := object{"buyer": object{
				"name": "Ana Pérez", "email": "ana@example.com", "birthdate": "1990-12-31",
				"address": object{"line1": "Calle 1", "city": "Centro", "state": "SP", "postal_code": "01310"},
			}}
			w.get(checkoutPath(w.create("payu-"+c.country, price, given))).lacks(c.asked...).lacks("1990-12-31", "Calle 1")
		})
	}
}

func TestABirthdateMustBeOne(t *testing.T) {
	w := onSQLite(t, options{})
	for _, date := range []string{"31/12/1990", "1990-02-30", "2999-01-01"} {
		w.post("/v1/payments", order("payu", object{"buyer": object{"birthdate": date}})).refuses(http.StatusUnprocessableEntity, "buyer.birthdate").has("1990-12-31")
	}
}

func TestWhatMethodsListsIsEnoughForPSE(t *testing.T) {
	w, sent := recordedWorld(t, strictly)
	w.quirks(sandbox.QuirkRequiredFields)
	type offer struct {
		Method string
		Needs  []string
	}
	offers := listOf[offer](w.get("/v1/accounts/payu/methods")).Data
	pse := offers[slices.IndexFunc(offers, func(o offer) bool { return o.Method == "pse" })]
	equal(t, pse.Needs, []string{"bank", "person", "document", "phone", "name", "email", "device"})

	p, request := w.create("payu", withDocument), object{"method": "pse", "bank": "1022", "person": "natural"}
	w.attempt(p, request).refuses(http.StatusUnprocessableEntity, "phone")
	request["phone"] = "3001234567"
	w.attempt(p, request).refuses(http.StatusUnprocessableEntity, "device.ip")
	equal(t, w.moneyCalls(), 0)
	request["device"] = object{"ip": "192.0.2.10", "user_agent": "Mozilla/5.0"}
	equal(t, summary(w.attempt(p, request).is(http.StatusOK).payment()), "pending")
	sent.last().has(`"contactPhone":"3001234567"`, `"ipAddress":"192.0.2.10"`, `"userAgent":"Mozilla/5.0"`, `"PSE_REFERENCE1":"192.0.2.10"`)
}

func TestWhatPayUsTablesListIsAskedForAndSent(t *testing.T) {
	w, sent := recordedWorld(t, withCountries)
	p := w.create("payu")
	w.submit(p, "method", "efecty", "document_type", "CC", "document", "1020304050", "phone", "3001234567")
	sent.last().has(`"dniNumber":"1020304050"`, `"contactPhone":"3001234567"`)

	w.attempt(w.create("payu", object{"buyer": object{"phone": "+57 300 777 7777"}}), object{"method": "nequi"}).is(http.StatusOK)
	sent.last().lacks("+57")

	inBrazil := object{"amount": "50", "currency": "BRL", "shipping": object{"address": object{"line1": "Rua 1", "city": "Santos"}},
		"buyer": object{"name": "Ana", "phone": "(11) 99999-0000", "document_type": "CPF", "document": "81180740564"}}
	w.attempt(w.create("payu-BR", inBrazil), object{"method": "pix"}).is(http.StatusOK)
	buyer := decode[struct {
		Transaction struct {
			Order struct {
				Buyer struct {
					DNIType         string
					ShippingAddress struct{ Phone string }
				}
			}
		}
	}](t, []byte(sent.last().body)).Transaction.Order.Buyer
	equal(t, []string{buyer.DNIType, buyer.ShippingAddress.Phone}, []string{"CPF", "11999990000"})

	w.refund(w.paidInMexico(), nil).refund()
	sent.last().has(`"reason":"Refund"`)
}

func TestAPayUOrderIsReadHoweverLittleItLists(t *testing.T) {
	for _, quirk := range []sandbox.Quirk{sandbox.QuirkNewestOnly, sandbox.QuirkUnlistedRefunds} {
		t.Run(string(quirk), func(t *testing.T) {
			w := onSQLite(t, inMexico)
			w.quirks(quirk)
			w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			byPanel, byShop := w.paidInMexico(), w.paidInMexico()
			w.act(byPanel, sandbox.KindCharge, sandbox.ActionRefund, 0)
			w.refund(byShop, nil).refund()
			w.advance(day)
			for _, p := range []view.Payment{byPanel, byShop} {
				equal(t, summary(w.sync(p)), "refunded")
			}
			// The same money is not counted again when the list is whole.
			w.sandbox.ClearQuirks()
			for _, p := range []view.Payment{byPanel, byShop} {
				equal(t, refundStatuses(w.sync(p)), []string{"1000.00 succeeded"})
			}
		})
	}
}

func TestDollarsThatPayUShowsInPesosStillPay(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkConvertedValue)
	p := w.create("payu", object{"amount": "19.99", "currency": "USD"})
	w.pay(p, sandbox.Approve)
	equal(t, w.await(p, "paid").AmountPaid, "19.99")
}

func TestAPartRefundedInAnotherCurrencyIsFlagged(t *testing.T) {
	w := onSQLite(t, options{})
	w.quirks(sandbox.QuirkConvertedValue)
	p := w.paid(w.create("payu", object{"amount": "200", "currency": "USD"}))
	w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 5000)
	equal(t, summary(w.sync(p)), "paid unlisted_refund")
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.notify(p, w.sandbox.Notifications()[0].Body).is(http.StatusOK)
	w.expect(p, "paid unlisted_refund")
}
