//go:build unix

package faults

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const proxiedAccount = "payu-proxied"

// holdPoint is where a call is held.
type holdPoint string

const (
	beforeTheGateway holdPoint = "before the gateway"
	beforeTheAnswer  holdPoint = "before the answer"
)

// fate is what becomes of a held call once it is released.
type fate bool

const (
	goOn   fate = false
	vanish fate = true
)

type heldCall struct {
	*hold
	at   holdPoint
	fate fate
}

// gatewayProxy stands before the simulator and can hold a call that moves money.
type gatewayProxy struct {
	t          testing.TB
	simulator  http.Handler
	next       atomic.Pointer[heldCall]
	moneyCalls atomic.Int64
}

// proxyPayU adds proxiedAccount. Notifications are dropped, so only an answer or a query can tell what PayU did.
func proxyPayU(w *World) *gatewayProxy {
	target, err := url.Parse(w.Sandbox.URL())
	Must(w.T, err)
	proxy := &gatewayProxy{t: w.T, simulator: httputil.NewSingleHostReverseProxy(target)}
	server := httptest.NewServer(proxy)
	w.T.Cleanup(server.Close)
	w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.Options.Accounts = strings.NewReplacer("payu-CO", proxiedAccount, "${SANDBOX}", server.URL).Replace(CountryAccount("CO", 512321))
	return proxy
}

func (g *gatewayProxy) holdNext(at holdPoint, then fate) *hold {
	call := &heldCall{newHold(g.t), at, then}
	g.next.Store(call)
	return call.hold
}

func (g *gatewayProxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return // the sender was killed
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	var held *heldCall
	if bytes.Contains(body, []byte("SUBMIT_TRANSACTION")) {
		g.moneyCalls.Add(1)
		held = g.next.Swap(nil)
	}
	vanishes := func(at holdPoint) bool { return held != nil && held.at == at && held.stops() && held.fate == vanish }
	if vanishes(beforeTheGateway) {
		return
	}
	answer := httptest.NewRecorder()
	g.simulator.ServeHTTP(answer, r)
	if vanishes(beforeTheAnswer) {
		return
	}
	w.Header().Set("Content-Type", answer.Header().Get("Content-Type"))
	w.WriteHeader(answer.Code)
	_, _ = answer.Body.WriteTo(w) // the sender may have been killed
}

// postInBackground gives status 0 for a request that is never answered.
func postInBackground(c Client, path string, body any, headers ...string) <-chan Response {
	answer := make(chan Response, 1)
	go func() {
		r, err := c.Try(http.MethodPost, path, body, headers...)
		if err != nil {
			r = Response{T: c.T, Body: err.Error()}
		}
		answer <- r
	}()
	return answer
}

// killDuring kills the service in a request's call to the gateway, starts another, and repeats the request with its key.
func killDuring(w *World, service *Process, call *hold, path string, body any) (*Process, Response) {
	w.T.Helper()
	key := []string{"Idempotency-Key", "interrupted"}
	answer := postInBackground(w.Client, path, body, key...)
	Eventually(w.T, true, call.taken.Load)
	service.Kill()
	call.release()
	(<-answer).Is(0)
	service = serve(w)
	return service, w.Post(path, body, key...)
}

// outwait swaps the binary for a node whose clock is past the time at which a call counts as lost.
func outwait(w *World, service *Process) {
	w.T.Helper()
	service.Kill()
	w.Advance(5 * time.Minute)
	w.URL = w.StartNode().URL
}

func atEachHoldPoint(t *testing.T, test func(t *testing.T, w *World, at holdPoint)) {
	t.Parallel()
	for _, at := range []holdPoint{beforeTheGateway, beforeTheAnswer} {
		t.Run(string(at), func(t *testing.T) {
			onBothDatabases(t, func(t *testing.T, w *World) { test(t, w, at) })
		})
	}
}

func TestAChargeCutOffByAKillIsNeverSentAgain(t *testing.T) {
	atEachHoldPoint(t, func(t *testing.T, w *World, at holdPoint) {
		gateway := proxyPayU(w)
		service := serve(w)
		p := w.Create(proxiedAccount)
		service, retry := killDuring(w, service, gateway.holdNext(at, vanish), PathOf(p)+"/attempts", ByCard())
		same := retry.Is(http.StatusOK).Payment()
		Equal(t, []any{same.ID, len(same.Attempts)}, []any{p.ID, 1})
		w.Attempt(p, ByCard()).Refuses(http.StatusConflict, "")

		want, carriedOut := "open unknown_outcome", 0
		if at == beforeTheAnswer {
			want, carriedOut = "paid", 1
			Within(t, resumeLimit, want, func() string { return Summary(w.Read(p)) })
			w.ExpectEvents(p, "payment.paid")
		}
		outwait(w, service)
		w.Await(p, want)
		w.Attempt(p, ByCard()).Refuses(http.StatusConflict, "")
		Equal(t, []int{int(gateway.moneyCalls.Load()), w.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge)}, []int{1, carriedOut})
	})
}

func TestARefundCutOffByAKillIsNeverSentAgain(t *testing.T) {
	atEachHoldPoint(t, func(t *testing.T, w *World, at holdPoint) {
		gateway := proxyPayU(w)
		service := serve(w)
		p := w.Attempt(w.Create(proxiedAccount), ByCard()).Is(http.StatusOK).Payment()
		gateway.moneyCalls.Store(0)
		service, retry := killDuring(w, service, gateway.holdNext(at, vanish), PathOf(p)+"/refunds", nil)
		same := retry.Refund()
		Equal(t, w.Read(p).Refunds, []view.Refund{same})
		w.Refund(p, nil).Is(http.StatusConflict)

		want, carriedOut := "paid unknown_outcome", 0
		if at == beforeTheAnswer {
			want, carriedOut = "refunded", 1
			w.Act(p, sandbox.KindRefund, sandbox.ActionApprove, 0)
			Within(t, resumeLimit, want, func() string { return Summary(w.Read(p)) })
			w.ExpectEvents(p, "payment.paid", "payment.refunded", "refund.succeeded")
		}
		outwait(w, service)
		refunds := w.Await(p, want).Refunds
		Equal(t, []any{len(refunds), refunds[0].ID}, []any{1, same.ID})
		w.Refund(p, nil).Is(http.StatusConflict)
		Equal(t, []int{int(gateway.moneyCalls.Load()), w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []int{1, carriedOut})
	})
}
