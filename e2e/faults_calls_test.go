//go:build unix

package e2e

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
func (w *world) proxyPayU() *gatewayProxy {
	target, err := url.Parse(w.sandbox.URL())
	must(w.t, err)
	proxy := &gatewayProxy{t: w.t, simulator: httputil.NewSingleHostReverseProxy(target)}
	server := httptest.NewServer(proxy)
	w.t.Cleanup(server.Close)
	w.sandbox.SetDelivery(sandbox.Delivery{Drop: true})
	w.options.accounts = strings.NewReplacer("payu-CO", proxiedAccount, "${SANDBOX}", server.URL).Replace(countryAccount("CO", 512321))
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
func (c client) postInBackground(path string, body any, headers ...string) <-chan response {
	answer := make(chan response, 1)
	go func() {
		r, err := c.try(http.MethodPost, path, body, headers...)
		if err != nil {
			r = response{t: c.t, body: err.Error()}
		}
		answer <- r
	}()
	return answer
}

// killDuring kills the service in a request's call to the gateway, starts another, and repeats the request with its key.
func (w *world) killDuring(service *process, call *hold, path string, body any) (*process, response) {
	w.t.Helper()
	key := []string{"Idempotency-Key", "interrupted"}
	answer := w.postInBackground(path, body, key...)
	eventually(w.t, true, call.taken.Load)
	service.kill()
	call.release()
	(<-answer).is(0)
	service = w.serve()
	return service, w.post(path, body, key...)
}

// outwait swaps the binary for a node whose clock is past the time at which a call counts as lost.
func (w *world) outwait(service *process) {
	w.t.Helper()
	service.kill()
	w.advance(5 * time.Minute)
	w.url = w.startNode().URL
}

func atEachHoldPoint(t *testing.T, test func(t *testing.T, w *world, at holdPoint)) {
	t.Parallel()
	for _, at := range []holdPoint{beforeTheGateway, beforeTheAnswer} {
		t.Run(string(at), func(t *testing.T) {
			onBothDatabases(t, func(t *testing.T, w *world) { test(t, w, at) })
		})
	}
}

func TestAChargeCutOffByAKillIsNeverSentAgain(t *testing.T) {
	atEachHoldPoint(t, func(t *testing.T, w *world, at holdPoint) {
		gateway := w.proxyPayU()
		service := w.serve()
		p := w.create(proxiedAccount)
		service, retry := w.killDuring(service, gateway.holdNext(at, vanish), pathOf(p)+"/attempts", byCard())
		same := retry.is(http.StatusOK).payment()
		equal(t, []any{same.ID, len(same.Attempts)}, []any{p.ID, 1})
		w.attempt(p, byCard()).refuses(http.StatusConflict, "")

		want, carriedOut := "open unknown_outcome", 0
		if at == beforeTheAnswer {
			want, carriedOut = "paid", 1
			within(t, resumeLimit, want, func() string { return summary(w.read(p)) })
			w.expectEvents(p, "payment.paid")
		}
		w.outwait(service)
		w.await(p, want)
		w.attempt(p, byCard()).refuses(http.StatusConflict, "")
		equal(t, []int{int(gateway.moneyCalls.Load()), w.sandbox.Calls(sandbox.PayU, sandbox.CallCharge)}, []int{1, carriedOut})
	})
}

func TestARefundCutOffByAKillIsNeverSentAgain(t *testing.T) {
	atEachHoldPoint(t, func(t *testing.T, w *world, at holdPoint) {
		gateway := w.proxyPayU()
		service := w.serve()
		p := w.attempt(w.create(proxiedAccount), byCard()).is(http.StatusOK).payment()
		gateway.moneyCalls.Store(0)
		service, retry := w.killDuring(service, gateway.holdNext(at, vanish), pathOf(p)+"/refunds", nil)
		same := retry.refund()
		equal(t, w.read(p).Refunds, []view.Refund{same})
		w.refund(p, nil).is(http.StatusConflict)

		want, carriedOut := "paid unknown_outcome", 0
		if at == beforeTheAnswer {
			want, carriedOut = "refunded", 1
			w.act(p, sandbox.KindRefund, sandbox.ActionApprove, 0)
			within(t, resumeLimit, want, func() string { return summary(w.read(p)) })
			w.expectEvents(p, "payment.paid", "payment.refunded", "refund.succeeded")
		}
		w.outwait(service)
		refunds := w.await(p, want).Refunds
		equal(t, []any{len(refunds), refunds[0].ID}, []any{1, same.ID})
		w.refund(p, nil).is(http.StatusConflict)
		equal(t, []int{int(gateway.moneyCalls.Load()), w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []int{1, carriedOut})
	})
}
