package gateways

import (
	"net/http"
	"slices"
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestColombianMethodsOtherThanCardsAreNotMarkedAsTests(t *testing.T) {
	w, sent := RecordedWorld(t, Options{})
	for _, method := range []string{"efecty", "su_red", "bank_reference", "nequi", "bancolombia_button", "bre_b", "pse"} {
		p := w.Attempt(w.Create("payu", WithDocument), Object{"method": method, "bank": "1022", "phone": "3007777777"}).Is(http.StatusOK).Payment()
		sent.Last().Has(`"test":false`)
		Equal(t, Summary(p), "pending")
	}
	w.Attempt(w.Create("payu"), ByCard()).Is(http.StatusOK)
	sent.Last().Has(`"test":true`)

	// On PayU's page the mark is what makes a test card's name decide the outcome.
	Equal(t, w.Hosted(w.Create("payu", Object{"payment_methods": []string{"EFECTY", "PSE"}})).Fields["test"], "0")
	Equal(t, w.Hosted(w.Create("payu")).Fields["test"], "1")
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
			w, sent := RecordedWorld(t, WithCountries)
			w.Quirks(sandbox.QuirkRequiredFields)
			price := Object{"amount": "500", "currency": c.currency}
			p := w.Create("payu-"+c.country, price)
			w.Get(CheckoutPath(p)).Has(c.asked...).Lacks(`name="email"`, `name="name"`)

			w.Submit(p, "method", c.method, "document_type", "CPF", "document", "811.807.405-64").Has(`aria-invalid="true"`)
			Equal(t, w.MoneyCalls(), 0)
			w.Submit(p, append(c.typed, "method", c.method)...)
			sent.Last().Has(c.sent...)
			w.Expect(p, "pending")

			given := Object{"buyer": Object{
				"name": "Ana Pérez", "email": "ana@example.com", "birthdate": "1990-12-31",
				"address": Object{"line1": "Calle 1", "city": "Centro", "state": "SP", "postal_code": "01310"},
			}}
			w.Get(CheckoutPath(w.Create("payu-"+c.country, price, given))).Lacks(c.asked...).Lacks("1990-12-31", "Calle 1")
		})
	}
}

func TestABirthdateMustBeOne(t *testing.T) {
	w := OnSQLite(t, Options{})
	for _, date := range []string{"31/12/1990", "1990-02-30", "2999-01-01"} {
		w.Post("/v1/payments", Order("payu", Object{"buyer": Object{"birthdate": date}})).Refuses(http.StatusUnprocessableEntity, "buyer.birthdate").Has("1990-12-31")
	}
}

func TestWhatMethodsListsIsEnoughForPSE(t *testing.T) {
	w, sent := RecordedWorld(t, Strictly)
	w.Quirks(sandbox.QuirkRequiredFields)
	type offer struct {
		Method string
		Needs  []string
	}
	offers := ListOf[offer](w.Get("/v1/accounts/payu/methods")).Data
	pse := offers[slices.IndexFunc(offers, func(o offer) bool { return o.Method == "pse" })]
	Equal(t, pse.Needs, []string{"bank", "person", "document", "phone", "name", "email", "device"})

	p, request := w.Create("payu", WithDocument), Object{"method": "pse", "bank": "1022", "person": "natural"}
	w.Attempt(p, request).Refuses(http.StatusUnprocessableEntity, "phone")
	request["phone"] = "3001234567"
	w.Attempt(p, request).Refuses(http.StatusUnprocessableEntity, "device.ip")
	Equal(t, w.MoneyCalls(), 0)
	request["device"] = Object{"ip": "192.0.2.10", "user_agent": "Mozilla/5.0"}
	Equal(t, Summary(w.Attempt(p, request).Is(http.StatusOK).Payment()), "pending")
	sent.Last().Has(`"contactPhone":"3001234567"`, `"ipAddress":"192.0.2.10"`, `"userAgent":"Mozilla/5.0"`, `"PSE_REFERENCE1":"192.0.2.10"`)
}

func TestWhatPayUsTablesListIsAskedForAndSent(t *testing.T) {
	w, sent := RecordedWorld(t, WithCountries)
	p := w.Create("payu")
	w.Submit(p, "method", "efecty", "document_type", "CC", "document", "1020304050", "phone", "3001234567")
	sent.Last().Has(`"dniNumber":"1020304050"`, `"contactPhone":"3001234567"`)

	w.Attempt(w.Create("payu", Object{"buyer": Object{"phone": "+57 300 777 7777"}}), Object{"method": "nequi"}).Is(http.StatusOK)
	sent.Last().Lacks("+57")

	inBrazil := Object{"amount": "50", "currency": "BRL", "shipping": Object{"address": Object{"line1": "Rua 1", "city": "Santos"}},
		"buyer": Object{"name": "Ana", "phone": "(11) 99999-0000", "document_type": "CPF", "document": "81180740564"}}
	w.Attempt(w.Create("payu-BR", inBrazil), Object{"method": "pix"}).Is(http.StatusOK)
	buyer := Decode[struct {
		Transaction struct {
			Order struct {
				Buyer struct {
					DNIType         string
					ShippingAddress struct{ Phone string }
				}
			}
		}
	}](t, []byte(sent.Last().Body)).Transaction.Order.Buyer
	Equal(t, []string{buyer.DNIType, buyer.ShippingAddress.Phone}, []string{"CPF", "11999990000"})

	w.Refund(w.PaidInMexico(), nil).Refund()
	sent.Last().Has(`"reason":"Refund"`)
}

func TestAPayUOrderIsReadHoweverLittleItLists(t *testing.T) {
	for _, quirk := range []sandbox.Quirk{sandbox.QuirkNewestOnly, sandbox.QuirkUnlistedRefunds} {
		t.Run(string(quirk), func(t *testing.T) {
			w := OnSQLite(t, InMexico)
			w.Quirks(quirk)
			w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
			byPanel, byShop := w.PaidInMexico(), w.PaidInMexico()
			w.Act(byPanel, sandbox.KindCharge, sandbox.ActionRefund, 0)
			w.Refund(byShop, nil).Refund()
			w.Advance(Day)
			for _, p := range []view.Payment{byPanel, byShop} {
				Equal(t, Summary(w.Sync(p)), "refunded")
			}
			// The same money is not counted again when the list is whole.
			w.Sandbox.ClearQuirks()
			for _, p := range []view.Payment{byPanel, byShop} {
				Equal(t, RefundStatuses(w.Sync(p)), []string{"1000.00 succeeded"})
			}
		})
	}
}

func TestDollarsThatPayUShowsInPesosStillPay(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkConvertedValue)
	p := w.Create("payu", Object{"amount": "19.99", "currency": "USD"})
	w.Pay(p, sandbox.Approve)
	Equal(t, w.Await(p, "paid").AmountPaid, "19.99")
}

func TestAPartRefundedInAnotherCurrencyIsFlagged(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Quirks(sandbox.QuirkConvertedValue)
	p := w.Paid(w.Create("payu", Object{"amount": "200", "currency": "USD"}))
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 5000)
	Equal(t, Summary(w.Sync(p)), "paid unlisted_refund")
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.Notify(p, w.Sandbox.Notifications()[0].Body).Is(http.StatusOK)
	w.Expect(p, "paid unlisted_refund")
}
