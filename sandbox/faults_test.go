package sandbox_test

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

// tryCharge gives the answer's status and type, or "none".
func (s *shop) tryCharge(ctx context.Context) string {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, s.URL()+paymentsPath, strings.NewReader(s.chargeBody(byCard, nil)))
	if err != nil {
		return err.Error()
	}
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		return "none"
	}
	defer res.Body.Close()
	return res.Status + " " + res.Header.Get("Content-Type")
}

func TestFaultBreaksOneCallInItsOwnWay(t *testing.T) {
	for fault, want := range map[sandbox.FaultType]struct {
		answer  string
		charges int
	}{
		sandbox.FaultLoseAnswer: {"none", 1}, sandbox.FaultServerError: {"503", 0}, sandbox.FaultGarbage: {"200 OK text/html", 1},
	} {
		s := newShop(t)
		must(t, s.AddFault(sandbox.Fault{Gateway: sandbox.PayU, Calls: sandbox.CallCharge, Type: fault, Reference: "ref-1"}))
		wantText(t, s.tryCharge(t.Context()), want.answer)
		equal(t, "charges", len(s.Transactions(sandbox.TransactionFilter{})), want.charges)
		wantText(t, s.tryCharge(t.Context()), "200 OK application/json")
		equal(t, "calls", s.Calls(sandbox.PayU, sandbox.CallCharge), 2)
	}
}

func TestHangingCallIsCarriedOutAndEndsWithTheSandbox(t *testing.T) {
	confirmed := make(chan struct{})
	s := newShop(t, func(s *shop, _ *sandbox.Options) { s.react = func(url.Values) { close(confirmed) } })
	must(t, s.AddFault(sandbox.Fault{Type: sandbox.FaultHang}))
	answer := make(chan string)
	go func() { answer <- s.tryCharge(t.Context()) }()
	<-confirmed
	equal(t, "state", s.lastTransaction().State, sandbox.StateApproved)
	s.Close()
	equal(t, "answer", <-answer, "none")
}

func TestControlAPIAimsCountsAndClearsFaults(t *testing.T) {
	s := newShop(t)
	s.call("POST faults", `{"type": "garbage", "reference": "other"}`, 204)
	s.call("POST faults", `{"type": "garbage", "calls": "query"}`, 204)
	s.call("POST faults", `{"type": "server_error", "times": 2}`, 204)
	s.call("POST faults", `{"type": "lose_answer", "times": -1}`, 204)
	for _, want := range []string{"503", "503", "none", "none"} {
		wantText(t, s.tryCharge(t.Context()), want)
	}
	s.call("POST faults/clear", "", 204)
	wantText(t, s.tryCharge(t.Context()), "application/json")
	wantText(t, s.call("GET calls?gateway=payu&kind=charge", "", 200), `{"calls":5}`)
	wantText(t, s.call("GET calls?kind=sale", "", 400), "sale")
	wantText(t, s.call("POST faults", `{"type": "flood"}`, 400), "lose_answer")
}

func TestRefusalsLookAlikeWhetherOrNotTheCallIsCarriedOut(t *testing.T) {
	for fault, refunds := range map[sandbox.FaultType]int{sandbox.FaultRefuse: 0, sandbox.FaultFalseRefusal: 1} {
		s := newShop(t)
		wompi, mp := wompiShop{s}, mpSeller{shop: s, token: sandbox.MercadoPagoPeruToken}
		sale, uuid, id, path := s.charge(byCard, nil), s.paid(nil), wompi.try(sandbox.Approve, nil), mp.payment(sandbox.Approve)
		must(t, s.RunCaptureBatch(t.Context()))
		must(t, s.AddFault(sandbox.Fault{Type: fault, Calls: sandbox.CallRefund, Times: -1}))

		wantFields(t, s.followUp("REFUND", sale, ""), fields{"code": "ERROR", "error": "La solicitud no pudo ser completada", "": "<nil>"})
		wantFields(t, s.rest("Transaction/Refund", uuid, failsWith("PSP_555")), fields{"status": "ERROR"})
		refused := wompi.post("/refunds", `{"transaction_id":"`+id+`","amount_in_cents":100}`)
		equal(t, "status", refused.code, http.StatusUnprocessableEntity)
		equal(t, "type", refused.Error.Type, "UNPROCESSABLE")
		mp.want("POST "+path+"/refunds", "a", "", 400, `"error":"bad_request"`, `"cause":null`)

		for _, gateway := range []sandbox.Gateway{sandbox.PayU, sandbox.Izipay, sandbox.Wompi, sandbox.MercadoPago} {
			equal(t, string(gateway)+" lines", len(s.Transactions(sandbox.TransactionFilter{Gateway: gateway})), 1+refunds)
		}
	}
}
