package e2e

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const testCard = "4097440000000004"

func byCard(changes ...object) object {
	card := object{"number": "4097 4400 0000 0004", "expiry": "2040-05", "cvv": "777", "holder": "APPROVED"}
	for _, change := range changes {
		maps.Copy(card, change)
	}
	return object{"method": "card", "card": card}
}

var withDocument = object{"buyer": object{"name": "Ana Pérez", "email": "ana@example.com", "document_type": "CC", "document": "1.020.304.050"}}

func countryAccount(country string, id int) string {
	return fmt.Sprintf("\n[accounts.payu-%s]\n%s\nmode = 'test'\ncountry = %[1]q\naccount_id = %[3]d\n", country, payuAPISettings, id)
}

var withCountries = options{accounts: countryAccount("AR", 512322) + countryAccount("PE", 512323) + countryAccount("MX", 512324) +
	countryAccount("CL", 512325) + countryAccount("PA", 512326) + countryAccount("BR", 512327)}

func TestEveryPayUMethodGivesItsNextActionAndSettlesWithoutNotifications(t *testing.T) {
	w := onSQLite(t, withCountries)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	var waiting []view.Payment
	for _, c := range []struct{ account, price, methods string }{
		{"payu", "65000 COP", "pse:redirect bancolombia_button:redirect nequi:wait bre_b:qr efecty:voucher su_red:voucher bank_reference:voucher"},
		{"payu-AR", "500 ARS", "cobro_express:voucher pagofacil:voucher rapipago:voucher"},
		{"payu-BR", "50 BRL", "pix:qr boleto:voucher itau:redirect"},
		{"payu-CL", "5000 CLP", "khipu:redirect webpay:redirect"},
		{"payu-MX", "500 MXN", "oxxo:voucher seven_eleven:voucher other_cash:voucher bank_reference:voucher spei:voucher"},
		{"payu-PE", "50 PEN", "pagoefectivo:voucher"},
	} {
		offered := w.get("/v1/accounts/"+c.account+"/methods").has(`"hosted"`, `"card"`).lacks("baloto")
		amount, currency, _ := strings.Cut(c.price, " ")
		for pair := range strings.FieldsSeq(c.methods) {
			method, want, _ := strings.Cut(pair, ":")
			offered.has(`"` + method + `"`)
			p := w.create(c.account, withDocument, object{"amount": amount, "currency": currency})
			p = w.attempt(p, object{"method": method, "bank": "1022", "person": "natural", "phone": "+57 300 123 4567"}).is(http.StatusOK).payment()
			action := p.NextAction
			complete := map[string]bool{
				"redirect": action.URL != "", "voucher": action.URL != "" && action.Code != "" && action.ExpiresAt.After(w.sandbox.Now()),
				"qr": strings.HasPrefix(action.Image, "data:image/png;base64,"), "wait": true,
			}[want]
			equal(t, fmt.Sprint(method, p.Status, action.Type, complete), fmt.Sprint(method, "pending", want, true))
			w.get(checkoutPath(p)).shows("pending")
			w.act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			waiting = append(waiting, p)
		}
	}
	w.advance(7 * time.Minute)
	for _, p := range waiting {
		equal(t, w.await(p, "paid").NextAction, nil)
	}
	yape := w.create("payu-PE", object{"amount": "50", "currency": "PEN"})
	equal(t, w.attempt(yape, object{"method": "yape", "phone": "969 929 157", "otp": "557454"}).payment().Status, "paid")
}

func TestPayUsRulesAreCheckedBeforeTheCall(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu", withDocument, object{"amount": "10000"})
	for field, body := range map[string]object{
		"amount": {"method": "efecty"}, "phone": {"method": "nequi", "phone": "12"}, "bank": {"method": "pse", "bank": "0"},
		"method": {"method": "oxxo"}, "card.number": byCard(object{"number": "4097440000000005"}), "card.expiry": byCard(object{"expiry": "2040-13"}),
		"card": {"method": "card"}, "saved_card": {"method": "card", "saved_card": "card_none"}, "card.cvv": byCard(object{"cvv": "1x"}),
	} {
		w.attempt(p, body).refuses(http.StatusUnprocessableEntity, field).lacks("409744")
	}
	w.attempt(p, object{"method": "baloto"}).refuses(http.StatusUnprocessableEntity, "method").has("withdrawn")
	w.attempt(w.create("payu"), object{"method": "pse", "bank": "1022"}).is(http.StatusUnprocessableEntity).has("buyer.document")
	equal(t, []int{w.sandbox.Calls(sandbox.PayU, sandbox.CallCharge), len(w.read(p).Attempts)}, []int{0, 0})

	p = w.create("payu-form")
	w.attempt(p, byCard()).refuses(http.StatusUnprocessableEntity, "card").has("allow_card_data")
	w.attempt(p, object{"method": "efecty"}).refuses(http.StatusUnprocessableEntity, "method").has("api_login")
	w.post(pathOf(p)+"/sync", nil).is(http.StatusUnprocessableEntity).has("api_login")
}

func TestAListThatCannotBeHadBlocksNoAttempt(t *testing.T) {
	w := onSQLite(t, options{})
	w.fault(sandbox.CallOther, sandbox.FaultServerError, -1)
	p := w.create("payu", withDocument)
	w.get("/v1/accounts/payu/banks").refuses(http.StatusBadGateway, "")
	w.get(checkoutPath(p)).shows("open").has(`id="nequi"`).lacks(`id="pse"`)
	equal(t, w.attempt(p, object{"method": "pse", "bank": "1022"}).payment().Status, "pending")

	w.sandbox.ClearFaults()
	w.advance(time.Minute)
	w.get("/v1/accounts/payu/banks").has(`"code":"1022"`).lacks(`"code":"0"`)
	calls := w.sandbox.Calls(sandbox.PayU, sandbox.CallOther)
	w.get("/v1/accounts/payu/banks").is(http.StatusOK)
	equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallOther), calls)
}

func TestOnlyAnUnpaidVoucherLeavesRoomForAnotherAttempt(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu")
	w.attempt(p, object{"method": "efecty"}).is(http.StatusOK)
	equal(t, w.attempt(p, byCard(object{"holder": "REJECTED"})).is(http.StatusOK).payment().Attempts[1].Status, "declined")
	w.attempt(p, object{"method": "nequi", "phone": "3007777777"}).is(http.StatusOK)
	w.attempt(p, byCard()).refuses(http.StatusConflict, "")
	w.advance(5 * time.Minute)
	w.await(p, "paid")
}

func TestCardsPayThrough3DSecureATokenAndGooglePay(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		p, challenged := w.create("payu"), byCard(object{"number": "4012001037141120"})
		challenged["three_ds"], challenged["installments"] = true, 3
		challenge, err := w.sandbox.Open(t.Context(), w.attempt(p, challenged).payment().NextAction.URL, nil)
		must(t, err)
		_, err = w.sandbox.Pay(t.Context(), challenge.ID, sandbox.Approve)
		must(t, err)
		w.await(p, "paid")

		wallet := object{"method": "google_pay", "google_pay": object{"token": `{"signature":"x"}`, "brand": "VISA"}}
		equal(t, w.attempt(w.create("payu"), wallet).payment().Status, "paid")

		saved := w.post("/v1/cards", object{"account": "payu", "customer": 7, "card": byCard()["card"]}).is(http.StatusCreated).has(`"****0004"`, `"VISA"`)
		id := decode[object](t, []byte(saved.body))["id"].(string)
		w.get("/v1/cards?customer=7").has(id)
		w.as(scopedKey).get("/v1/cards").lacks(id)
		equal(t, w.attempt(w.create("payu"), object{"method": "card", "saved_card": id, "cvv": "777"}).payment().Status, "paid")
		w.do(http.MethodDelete, "/v1/cards/"+id, nil).is(http.StatusOK)
		w.attempt(w.create("payu"), object{"method": "card", "saved_card": id}).refuses(http.StatusUnprocessableEntity, "saved_card")
	})
}

func TestAChargeWhoseAnswerIsLostIsMadeOnce(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		p := w.create("payu")
		w.fault(sandbox.CallCharge, sandbox.FaultGarbage, 1)
		equal(t, summary(w.attempt(p, byCard()).payment()), "paid")

		p = w.create("payu")
		w.fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
		w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
		equal(t, summary(w.attempt(p, byCard()).is(http.StatusOK).payment()), "open unknown_outcome")
		w.attempt(p, byCard()).refuses(http.StatusConflict, "")
		w.get(checkoutPath(p)).has("No vuelvas a pagar").lacks("pay-hosted")
		w.restart()
		w.sandbox.ClearFaults()
		w.later(p, time.Minute, "paid")
		equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 2)
	})
}

func TestAChargeThatPayUNeverHeardOfFailsAfterADay(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu", object{"expires_at": w.sandbox.Now().Add(90 * time.Hour)})
	w.fault(sandbox.CallCharge, sandbox.FaultServerError, 1)
	w.attempt(p, byCard())
	w.advance(23 * time.Hour)
	equal(t, summary(w.sync(p)), "open unknown_outcome")
	w.later(p, 2*time.Hour, "open")
	equal(t, w.attempt(p, byCard()).payment().Status, "paid")
}

func TestAnApprovalThatPayUCannotConfirmIsUnprovenUntilItCan(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu")
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.pay(p, sandbox.Approve)
	w.expect(p, "open")
	w.attempt(p, object{"method": "hosted"}).refuses(http.StatusConflict, "")
	w.post(pathOf(p)+"/sync", nil).refuses(http.StatusBadGateway, "")
	w.advance(15 * time.Minute)
	w.await(p, "open unproven")
	w.sandbox.ClearFaults()
	w.later(p, time.Minute, "paid")
}

func TestABuyerWhoPostsTheirOwnReturnSignatureGainsNothing(t *testing.T) {
	w := onSQLite(t, options{})
	replay := func(p view.Payment, back sandbox.Return) {
		forged := confirmation(t, p, "transaction_id", ids.Random(20))
		if !strings.Contains(forged, "sign="+back.Fields.Get("signature")) {
			t.Fatal("the buyer was not shown this signature, so the test proves nothing")
		}
		w.notify(p, forged).is(http.StatusOK)
	}
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})

	// The form's account is unsigned, so the buyer can pay into another of the merchant's.
	p := w.create("payu", object{"amount": "20", "currency": "USD"})
	action := w.hosted(p)
	checkout, err := w.sandbox.Open(t.Context(), action.URL, changed(formOf(action), []string{"accountId", "512326"}))
	must(t, err)
	back, err := w.sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
	must(t, err)
	replay(p, back)
	equal(t, w.await(p, "open unproven").AmountPaid, "0.00")

	p = w.create("payu")
	back = w.pay(p, sandbox.Approve)
	for range 30 {
		replay(p, back)
	}
	w.await(p, "paid")
	w.sync(p)
	w.advance(time.Hour)
	equal(t, []any{summary(w.sync(p)), w.read(p).AmountPaid}, []any{"paid", "65000.00"})
	w.expectEvents(p, "payment.paid")
}

func TestPayURefundsPendReserveAndFollowColombiasRules(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.attempt(w.create("payu"), byCard()).payment()
	w.refund(p, object{"amount": "50"}).refuses(http.StatusUnprocessableEntity, "amount")
	equal(t, w.refund(p, object{"amount": "60000"}).refund().Status, "pending")
	w.refund(p, object{"amount": "6000"}).refuses(http.StatusConflict, "amount")
	w.refund(p, object{"amount": "1000"}).is(http.StatusConflict).has("partial_refund_used")
	equal(t, summary(w.sync(p)), "paid")
	w.act(p, sandbox.KindRefund, sandbox.ActionDecline, 0)
	eventually(t, "failed", func() string { return string(w.read(p).Refunds[0].Status) })

	w.refund(p, nil).refund()
	w.later(p, time.Minute, "refunded")
	w.expectEvents(p, "payment.paid", "refund.failed", "payment.refunded", "refund.succeeded")
	equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 2)

	cash := w.attempt(w.create("payu"), object{"method": "efecty"}).payment()
	w.act(cash, sandbox.KindCharge, sandbox.ActionApprove, 0)
	w.refund(w.await(cash, "paid"), nil).is(http.StatusConflict).has("method_not_refundable")
}

func TestRacingRefundsNeverExceedWhatWasPaid(t *testing.T) {
	everywhere(t, withCountries, func(t *testing.T, w *world) {
		p := w.attempt(w.create("payu-PE", object{"amount": "90", "currency": "PEN"}), byCard()).payment()
		accepted := together(8, func(int) bool { return w.refund(p, object{"amount": "30"}).status == http.StatusCreated })
		p = w.later(p, time.Minute, "refunded")
		equal(t, []int{strings.Count(fmt.Sprint(accepted), "true"), len(p.Refunds), len(w.ledger(p, sandbox.KindRefund))}, []int{3, 3, 3})
	})
}

func TestAuthorizationsAreCapturedOnceOrVoided(t *testing.T) {
	everywhere(t, withCountries, func(t *testing.T, w *world) {
		authorize := func() view.Payment {
			p := w.create("payu-PE", object{"amount": "90", "currency": "PEN", "capture": "manual"})
			w.attempt(p, object{"method": "hosted"}).refuses(http.StatusUnprocessableEntity, "method")
			w.attempt(p, byCard()).is(http.StatusOK)
			return w.expect(p, "authorized")
		}
		p := authorize()
		w.refund(p, nil).refuses(http.StatusConflict, "")
		w.fault(sandbox.CallCapture, sandbox.FaultLoseAnswer, 1)
		together(4, func(int) response { return w.post(pathOf(p)+"/capture", nil) })
		w.await(p, "paid")
		equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallCapture), 1)
		w.refund(p, nil).refund()
		w.later(p, time.Minute, "refunded")

		p = authorize()
		w.post(pathOf(p)+"/capture", object{"amount": "91"}).refuses(http.StatusUnprocessableEntity, "amount")
		equal(t, w.post(pathOf(p)+"/capture", object{"amount": "60"}).payment().AmountRefunded, "30.00")
		equal(t, []string{summary(w.sync(p)), w.read(p).AmountRefunded}, []string{"partially_refunded", "30.00"})

		p = authorize()
		equal(t, w.post(pathOf(p)+"/cancel", nil).payment().Status, "canceled")
		must(t, w.sandbox.Flush(t.Context()))
		equal(t, summary(w.sync(p)), "canceled")
	})
}

func TestAnUnsignedDisputeOnlyPromptsABoundedNumberOfQueries(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.attempt(w.create("payu"), byCard()).payment()
	must(t, w.sandbox.Flush(t.Context()))
	lie := `{"id":"d1","orderId":1,"transactionId":"x","state":"LOST","value":65000,"currency":"COP","reference":"` + p.GatewayReference + `"}`
	for range 200 {
		w.notify(p, lie).is(http.StatusOK)
		w.notify(p, strings.Replace(lie, p.GatewayReference, "unknown", 1)).is(http.StatusOK)
	}
	eventually(t, true, func() bool { return w.sandbox.Calls(sandbox.PayU, sandbox.CallQuery) > 0 })
	w.expect(p, "paid")
	if calls, kept := w.sandbox.Calls(sandbox.PayU, sandbox.CallQuery), len(w.outcomes("")); calls > 10 || kept > 11 {
		t.Errorf("%d queries and %d stored messages", calls, kept)
	}
	w.act(p, sandbox.KindCharge, sandbox.ActionDispute, 0)
	w.act(p, sandbox.KindCharge, sandbox.ActionLoseDispute, 0)
	w.later(p, 10*time.Second, "charged_back disputed")
}

func TestCardsAndGatewaySecretsReachNoDiskAndNoLog(t *testing.T) {
	w := onSQLite(t, options{})
	w.post("/v1/cards", object{"account": "payu", "card": byCard()["card"]}, "Idempotency-Key", "save").is(http.StatusCreated)
	for i, fault := range []sandbox.FaultType{"", sandbox.FaultLoseAnswer, sandbox.FaultServerError, sandbox.FaultGarbage} {
		if fault != "" {
			w.fault(sandbox.CallCharge, fault, 1)
		}
		w.post(pathOf(w.create("payu"))+"/attempts", byCard(), "Idempotency-Key", fmt.Sprint(i)).is(http.StatusOK).lacks(testCard)
	}
	w.attempt(w.create("payu"), byCard(object{"holder": 7, "cvc": testCard})).is(http.StatusUnprocessableEntity).lacks(testCard)
	must(t, w.sandbox.Flush(t.Context()))

	places := map[string][]byte{"the log": []byte(w.log.String())}
	files, _ := filepath.Glob(w.database + "*")
	for _, file := range files {
		content, err := os.ReadFile(file)
		must(t, err)
		places[file] = content
	}
	equal(t, bytes.Contains(places[w.database+"-wal"], []byte("****0004")), true)
	for place, content := range places {
		for _, secret := range []string{testCard, "4097 4400", sandbox.PayUAPIKey, sandbox.PayUAPILogin, shopKey} {
			if bytes.Contains(content, []byte(secret)) {
				t.Errorf("%s is in %s", secret, place)
			}
		}
	}
}

func TestWhatPayUDidEarlierIsNotTakenForOurCallsResult(t *testing.T) {
	w := onSQLite(t, withCountries)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.attempt(w.create("payu-PE", object{"amount": "90", "currency": "PEN"}), byCard()).payment()
	w.act(p, sandbox.KindCharge, sandbox.ActionRefund, 10_00)
	w.fault(sandbox.CallRefund, sandbox.FaultServerError, 1)
	equal(t, w.refund(p, object{"amount": "10"}).refund().Status, "pending")
	w.expect(p, "partially_refunded unknown_outcome")

	other := w.elsewhere()
	other.pay(other.create("payu", object{"gateway_reference": "OLD-1"}), sandbox.Decline)
	p = w.create("payu", object{"gateway_reference": "OLD-1"})
	w.fault(sandbox.CallCharge, sandbox.FaultServerError, 1)
	equal(t, summary(w.attempt(p, byCard()).payment()), "declined unknown_outcome")
}

func TestABuyerWhoseBankLinkWasLostGetsItFromTheQuery(t *testing.T) {
	w := onSQLite(t, options{})
	w.fault(sandbox.CallCharge, sandbox.FaultGarbage, 1)
	p := w.attempt(w.create("payu", withDocument), object{"method": "pse", "bank": "1022"}).payment()
	equal(t, []any{summary(p), p.NextAction.Type}, []any{"pending", payment.ActionRedirect})
}
