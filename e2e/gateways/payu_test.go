package gateways

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const testCard = "4097440000000004"

func TestEveryPayUMethodGivesItsNextActionAndSettlesWithoutNotifications(t *testing.T) {
	w := OnSQLite(t, WithCountries)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	var waiting []view.Payment
	for _, c := range []struct{ account, price, methods string }{
		{"payu", "65000 COP", "pse:redirect bancolombia_button:redirect nequi:wait bre_b:qr efecty:voucher su_red:voucher bank_reference:voucher"},
		{"payu-AR", "500 ARS", "cobro_express:voucher pagofacil:voucher rapipago:voucher"},
		{"payu-BR", "50 BRL", "pix:qr boleto:voucher itau:redirect"},
		{"payu-CL", "5000 CLP", "khipu:redirect webpay:redirect"},
		{"payu-MX", "500 MXN", "oxxo:voucher seven_eleven:voucher other_cash:voucher bank_reference:voucher spei:voucher"},
		{"payu-PE", "50 PEN", "pagoefectivo:voucher"},
	} {
		offered := w.Get("/v1/accounts/"+c.account+"/methods").Has(`"hosted"`, `"card"`).Lacks("baloto")
		amount, currency, _ := strings.Cut(c.price, " ")
		for pair := range strings.FieldsSeq(c.methods) {
			method, want, _ := strings.Cut(pair, ":")
			offered.Has(`"` + method + `"`)
			p := w.Create(c.account, WithDocument, Object{"amount": amount, "currency": currency})
			p = w.Attempt(p, Object{"method": method, "bank": "1022", "person": "natural", "phone": "+57 300 123 4567"}).Is(http.StatusOK).Payment()
			action := p.NextAction
			complete := map[string]bool{
				"redirect": action.URL != "", "voucher": action.URL != "" && action.Code != "" && action.ExpiresAt.After(w.Sandbox.Now()),
				"qr": strings.HasPrefix(action.Image, "data:image/png;base64,"), "wait": true,
			}[want]
			Equal(t, fmt.Sprint(method, p.Status, action.Type, complete), fmt.Sprint(method, "pending", want, true))
			w.Get(CheckoutPath(p)).Shows("pending")
			w.Act(p, sandbox.KindCharge, sandbox.ActionApprove, 0)
			waiting = append(waiting, p)
		}
	}
	w.Advance(7 * time.Minute)
	for _, p := range waiting {
		Equal(t, w.Await(p, "paid").NextAction, nil)
	}
	yape := w.Create("payu-PE", Object{"amount": "50", "currency": "PEN"})
	Equal(t, w.Attempt(yape, Object{"method": "yape", "phone": "969 929 157", "otp": "557454"}).Payment().Status, "paid")
}

func TestPayUsRulesAreCheckedBeforeTheCall(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu", WithDocument, Object{"amount": "10000"})
	for field, body := range map[string]Object{
		"amount": {"method": "efecty"}, "phone": {"method": "nequi", "phone": "12"}, "bank": {"method": "pse", "bank": "0"},
		"method": {"method": "oxxo"}, "card.number": ByCard(Object{"number": "4097440000000005"}), "card.expiry": ByCard(Object{"expiry": "2040-13"}),
		"card": {"method": "card"}, "saved_card": {"method": "card", "saved_card": "card_none"}, "card.cvv": ByCard(Object{"cvv": "1x"}),
	} {
		w.Attempt(p, body).Refuses(http.StatusUnprocessableEntity, field).Lacks("409744")
	}
	w.Attempt(p, Object{"method": "baloto"}).Refuses(http.StatusUnprocessableEntity, "method").Has("withdrawn")
	w.Attempt(w.Create("payu"), Object{"method": "pse", "bank": "1022"}).Is(http.StatusUnprocessableEntity).Has("buyer.document")
	Equal(t, []int{w.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), len(w.Read(p).Attempts)}, []int{0, 0})

	p = w.Create("payu-form")
	w.Attempt(p, ByCard()).Refuses(http.StatusUnprocessableEntity, "card").Has("allow_card_data")
	w.Attempt(p, Object{"method": "efecty"}).Refuses(http.StatusUnprocessableEntity, "method").Has("api_login")
	w.Post(PathOf(p)+"/sync", nil).Is(http.StatusUnprocessableEntity).Has("api_login")
}

func TestAListThatCannotBeHadBlocksNoAttempt(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Fault(sandbox.CallOther, sandbox.FaultServerError, -1)
	p := w.Create("payu", WithDocument)
	w.Get("/v1/accounts/payu/banks").Refuses(http.StatusBadGateway, "")
	w.Get(CheckoutPath(p)).Shows("open").Has(`id="nequi"`).Lacks(`id="pse"`)
	Equal(t, w.Attempt(p, Object{"method": "pse", "bank": "1022"}).Payment().Status, "pending")

	w.Sandbox.ClearFaults()
	w.Advance(time.Minute)
	w.Get("/v1/accounts/payu/banks").Has(`"code":"1022"`).Lacks(`"code":"0"`)
	calls := w.Sandbox.Calls(sandbox.PayU, sandbox.CallOther)
	w.Get("/v1/accounts/payu/banks").Is(http.StatusOK)
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallOther), calls)
}

func TestOnlyAnUnpaidVoucherLeavesRoomForAnotherAttempt(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu")
	w.Attempt(p, Object{"method": "efecty"}).Is(http.StatusOK)
	Equal(t, w.Attempt(p, ByCard(Object{"holder": "REJECTED"})).Is(http.StatusOK).Payment().Attempts[1].Status, "declined")
	w.Attempt(p, Object{"method": "nequi", "phone": "3007777777"}).Is(http.StatusOK)
	w.Attempt(p, ByCard()).Refuses(http.StatusConflict, "")
	w.Advance(5 * time.Minute)
	w.Await(p, "paid")
}

func TestCardsPayThrough3DSecureATokenAndGooglePay(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		p, challenged := w.Create("payu"), ByCard(Object{"number": "4012001037141120"})
		challenged["three_ds"], challenged["installments"] = true, 3
		challenge, err := w.Sandbox.Open(t.Context(), w.Attempt(p, challenged).Payment().NextAction.URL, nil)
		Must(t, err)
		_, err = w.Sandbox.Pay(t.Context(), challenge.ID, sandbox.Approve)
		Must(t, err)
		w.Await(p, "paid")

		wallet := Object{"method": "google_pay", "google_pay": Object{"token": `{"signature":"x"}`, "brand": "VISA"}}
		Equal(t, w.Attempt(w.Create("payu"), wallet).Payment().Status, "paid")

		saved := w.Post("/v1/cards", Object{"account": "payu", "customer": 7, "card": ByCard()["card"]}).Is(http.StatusCreated).Has(`"****0004"`, `"VISA"`)
		id := Decode[Object](t, []byte(saved.Body))["id"].(string)
		w.Get("/v1/cards?customer=7").Has(id)
		w.As(ScopedKey).Get("/v1/cards").Lacks(id)
		Equal(t, w.Attempt(w.Create("payu"), Object{"method": "card", "saved_card": id, "cvv": "777"}).Payment().Status, "paid")
		w.Do(http.MethodDelete, "/v1/cards/"+id, nil).Is(http.StatusOK)
		w.Attempt(w.Create("payu"), Object{"method": "card", "saved_card": id}).Refuses(http.StatusUnprocessableEntity, "saved_card")
	})
}

func TestAChargeWhoseAnswerIsLostIsMadeOnce(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		p := w.Create("payu")
		w.Fault(sandbox.CallCharge, sandbox.FaultGarbage, 1)
		Equal(t, Summary(w.Attempt(p, ByCard()).Payment()), "paid")

		p = w.Create("payu")
		w.Fault(sandbox.CallCharge, sandbox.FaultLoseAnswer, 1)
		w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
		Equal(t, Summary(w.Attempt(p, ByCard()).Is(http.StatusOK).Payment()), "open unknown_outcome")
		w.Attempt(p, ByCard()).Refuses(http.StatusConflict, "")
		w.Get(CheckoutPath(p)).Has("No vuelvas a pagar").Lacks("pay-hosted")
		w.Restart()
		w.Sandbox.ClearFaults()
		w.Later(p, time.Minute, "paid")
		Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), 2)
	})
}

func TestAChargeThatPayUNeverHeardOfFailsAfterADay(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu", Object{"expires_at": w.Sandbox.Now().Add(90 * time.Hour)})
	w.Fault(sandbox.CallCharge, sandbox.FaultServerError, 1)
	w.Attempt(p, ByCard())
	w.Advance(23 * time.Hour)
	Equal(t, Summary(w.Sync(p)), "open unknown_outcome")
	w.Later(p, 2*time.Hour, "open")
	Equal(t, w.Attempt(p, ByCard()).Payment().Status, "paid")
}

func TestAnApprovalThatPayUCannotConfirmIsUnprovenUntilItCan(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu")
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
	w.Pay(p, sandbox.Approve)
	w.Expect(p, "open")
	w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusConflict, "")
	w.Post(PathOf(p)+"/sync", nil).Refuses(http.StatusBadGateway, "")
	w.Advance(15 * time.Minute)
	w.Await(p, "open unproven")
	w.Sandbox.ClearFaults()
	w.Later(p, time.Minute, "paid")
}

func TestABuyerWhoPostsTheirOwnReturnSignatureGainsNothing(t *testing.T) {
	w := OnSQLite(t, Options{})
	replay := func(p view.Payment, back sandbox.Return) {
		forged := Confirmation(t, p, "transaction_id", ids.Random(20))
		if !strings.Contains(forged, "sign="+back.Fields.Get("signature")) {
			t.Fatal("the buyer was not shown this signature, so the test proves nothing")
		}
		w.Notify(p, forged).Is(http.StatusOK)
	}
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})

	// The form's account is unsigned, so the buyer can pay into another of the merchant's.
	p := w.Create("payu", Object{"amount": "20", "currency": "USD"})
	action := w.Hosted(p)
	checkout, err := w.Sandbox.Open(t.Context(), action.URL, Changed(FormOf(action), []string{"accountId", "512326"}))
	Must(t, err)
	back, err := w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
	Must(t, err)
	replay(p, back)
	Equal(t, w.Await(p, "open unproven").AmountPaid, "0.00")

	p = w.Create("payu")
	back = w.Pay(p, sandbox.Approve)
	for range 30 {
		replay(p, back)
	}
	w.Await(p, "paid")
	w.Sync(p)
	w.Advance(time.Hour)
	Equal(t, []any{Summary(w.Sync(p)), w.Read(p).AmountPaid}, []any{"paid", "65000.00"})
	w.ExpectEvents(p, "payment.paid")
}

func TestPayURefundsPendReserveAndFollowColombiasRules(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Attempt(w.Create("payu"), ByCard()).Payment()
	w.Refund(p, Object{"amount": "50"}).Refuses(http.StatusUnprocessableEntity, "amount")
	Equal(t, w.Refund(p, Object{"amount": "60000"}).Refund().Status, "pending")
	w.Refund(p, Object{"amount": "6000"}).Refuses(http.StatusConflict, "amount")
	w.Refund(p, Object{"amount": "1000"}).Is(http.StatusConflict).Has("partial_refund_used")
	Equal(t, Summary(w.Sync(p)), "paid")
	w.Act(p, sandbox.KindRefund, sandbox.ActionDecline, 0)
	Eventually(t, "failed", func() string { return string(w.Read(p).Refunds[0].Status) })

	w.Refund(p, nil).Refund()
	w.Later(p, time.Minute, "refunded")
	w.ExpectEvents(p, "payment.paid", "refund.failed", "payment.refunded", "refund.succeeded")
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 2)

	cash := w.Attempt(w.Create("payu"), Object{"method": "efecty"}).Payment()
	w.Act(cash, sandbox.KindCharge, sandbox.ActionApprove, 0)
	w.Refund(w.Await(cash, "paid"), nil).Is(http.StatusConflict).Has("method_not_refundable")
}

func TestRacingRefundsNeverExceedWhatWasPaid(t *testing.T) {
	Everywhere(t, WithCountries, func(t *testing.T, w *World) {
		p := w.Attempt(w.Create("payu-PE", Object{"amount": "90", "currency": "PEN"}), ByCard()).Payment()
		accepted := Together(8, func(int) bool { return w.Refund(p, Object{"amount": "30"}).Status == http.StatusCreated })
		p = w.Later(p, time.Minute, "refunded")
		Equal(t, []int{strings.Count(fmt.Sprint(accepted), "true"), len(p.Refunds), len(w.Ledger(p, sandbox.KindRefund))}, []int{3, 3, 3})
	})
}

func TestAuthorizationsAreCapturedOnceOrVoided(t *testing.T) {
	Everywhere(t, WithCountries, func(t *testing.T, w *World) {
		authorize := func() view.Payment {
			p := w.Create("payu-PE", Object{"amount": "90", "currency": "PEN", "capture": "manual"})
			w.Attempt(p, Object{"method": "hosted"}).Refuses(http.StatusUnprocessableEntity, "method")
			w.Attempt(p, ByCard()).Is(http.StatusOK)
			return w.Expect(p, "authorized")
		}
		p := authorize()
		w.Refund(p, nil).Refuses(http.StatusConflict, "")
		w.Fault(sandbox.CallCapture, sandbox.FaultLoseAnswer, 1)
		Together(4, func(int) Response { return w.Post(PathOf(p)+"/capture", nil) })
		w.Await(p, "paid")
		Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallCapture), 1)
		w.Refund(p, nil).Refund()
		w.Later(p, time.Minute, "refunded")

		p = authorize()
		w.Post(PathOf(p)+"/capture", Object{"amount": "91"}).Refuses(http.StatusUnprocessableEntity, "amount")
		Equal(t, w.Post(PathOf(p)+"/capture", Object{"amount": "60"}).Payment().AmountRefunded, "30.00")
		Equal(t, []string{Summary(w.Sync(p)), w.Read(p).AmountRefunded}, []string{"partially_refunded", "30.00"})

		p = authorize()
		Equal(t, w.Post(PathOf(p)+"/cancel", nil).Payment().Status, "canceled")
		Must(t, w.Sandbox.Flush(t.Context()))
		Equal(t, Summary(w.Sync(p)), "canceled")
	})
}

func TestAnUnsignedDisputeOnlyPromptsABoundedNumberOfQueries(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Attempt(w.Create("payu"), ByCard()).Payment()
	Must(t, w.Sandbox.Flush(t.Context()))
	lie := `{"id":"d1","orderId":1,"transactionId":"x","state":"LOST","value":65000,"currency":"COP","reference":"` + p.GatewayReference + `"}`
	for range 200 {
		w.Notify(p, lie).Is(http.StatusOK)
		w.Notify(p, strings.Replace(lie, p.GatewayReference, "unknown", 1)).Is(http.StatusOK)
	}
	Eventually(t, true, func() bool { return w.Sandbox.Calls(sandbox.PayU, sandbox.CallQuery) > 0 })
	w.Expect(p, "paid")
	if calls, kept := w.Sandbox.Calls(sandbox.PayU, sandbox.CallQuery), len(w.Outcomes("")); calls > 10 || kept > 11 {
		t.Errorf("%d queries and %d stored messages", calls, kept)
	}
	w.Act(p, sandbox.KindCharge, sandbox.ActionDispute, 0)
	w.Act(p, sandbox.KindCharge, sandbox.ActionLoseDispute, 0)
	w.Later(p, 10*time.Second, "charged_back disputed")
}

func TestCardsAndGatewaySecretsReachNoDiskAndNoLog(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Post("/v1/cards", Object{"account": "payu", "card": ByCard()["card"]}, "Idempotency-Key", "save").Is(http.StatusCreated)
	for i, fault := range []sandbox.FaultType{"", sandbox.FaultLoseAnswer, sandbox.FaultServerError, sandbox.FaultGarbage} {
		if fault != "" {
			w.Fault(sandbox.CallCharge, fault, 1)
		}
		w.Post(PathOf(w.Create("payu"))+"/attempts", ByCard(), "Idempotency-Key", fmt.Sprint(i)).Is(http.StatusOK).Lacks(testCard)
	}
	w.Attempt(w.Create("payu"), ByCard(Object{"holder": 7, "cvc": testCard})).Is(http.StatusUnprocessableEntity).Lacks(testCard)
	Must(t, w.Sandbox.Flush(t.Context()))

	places := map[string][]byte{"the log": []byte(w.Log.String())}
	files, _ := filepath.Glob(w.Database + "*")
	for _, file := range files {
		content, err := os.ReadFile(file)
		Must(t, err)
		places[file] = content
	}
	Equal(t, bytes.Contains(places[w.Database+"-wal"], []byte("****0004")), true)
	for place, content := range places {
		for _, secret := range []string{testCard, "4097 4400", sandbox.PayUAPIKey, sandbox.PayUAPILogin, ShopKey} {
			if bytes.Contains(content, []byte(secret)) {
				t.Errorf("%s is in %s", secret, place)
			}
		}
	}
}

func TestWhatPayUDidEarlierIsNotTakenForOurCallsResult(t *testing.T) {
	w := OnSQLite(t, WithCountries)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	p := w.Attempt(w.Create("payu-PE", Object{"amount": "90", "currency": "PEN"}), ByCard()).Payment()
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 10_00)
	w.Fault(sandbox.CallRefund, sandbox.FaultServerError, 1)
	Equal(t, w.Refund(p, Object{"amount": "10"}).Refund().Status, "pending")
	w.Expect(p, "partially_refunded unknown_outcome")

	other := w.Elsewhere()
	other.Pay(other.Create("payu", Object{"gateway_reference": "OLD-1"}), sandbox.Decline)
	p = w.Create("payu", Object{"gateway_reference": "OLD-1"})
	w.Fault(sandbox.CallCharge, sandbox.FaultServerError, 1)
	Equal(t, Summary(w.Attempt(p, ByCard()).Payment()), "declined unknown_outcome")
}

func TestABuyerWhoseBankLinkWasLostGetsItFromTheQuery(t *testing.T) {
	w := OnSQLite(t, Options{})
	w.Fault(sandbox.CallCharge, sandbox.FaultGarbage, 1)
	p := w.Attempt(w.Create("payu", WithDocument), Object{"method": "pse", "bank": "1022"}).Payment()
	Equal(t, []any{Summary(p), p.NextAction.Type}, []any{"pending", payment.ActionRedirect})
}
