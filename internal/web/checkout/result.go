package checkout

import (
	"cmp"
	"encoding/json"
	"fmt"
	"html/template"
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
)

// confirming is shown for a signed approval that nothing has proven yet. No payment has this status.
const confirming payment.Status = "confirming"

// short is worded for a part that was paid, with no other on its way.
const short payment.Status = "short"

func (h *handler) returned(w http.ResponseWriter, r *http.Request) (page.Response, error) {
	message, err := httpx.ReadMessage(w, r)
	if err != nil {
		return page.Response{}, err
	}
	visit, err := h.Checkout.Return(r.Context(), token(r), message)
	if err != nil {
		return page.Response{}, err
	}
	if visit.Reported == nil {
		visit.Reported = h.recall(visit.Payment, r.URL.Query().Get("seen"))
	}
	return h.result(r, visit), nil
}

func (h *handler) returnedToAccount(w http.ResponseWriter, r *http.Request) (page.Response, error) {
	message, err := httpx.ReadMessage(w, r)
	if err != nil {
		return page.Response{}, err
	}
	visit, err := h.Checkout.ReturnToAccount(r.Context(), payment.AccountID(r.PathValue("account")), message)
	if err != nil {
		return page.Response{}, err
	}
	return h.result(r, visit), nil
}

type resultPage struct {
	frame
	// Status goes into data-status, and Message picks the words.
	Status, Message payment.Status
	Tone            string
	Reason          payment.Reason
	Charge          *payment.Transaction
	Date            time.Time
	CanRetry        bool
	// Action is the step that a pending payment waits for.
	Action *payment.Action
	// State is what the page was made from, to notice a change.
	State string
}

func (h *handler) result(r *http.Request, visit payments.Visit) page.Response {
	p, now := visit.Payment, h.Env.Now()
	data := resultPage{frame: h.frame(r, visit), Status: p.Status, Charge: p.MainCharge(), Date: p.CreatedAt, State: stateOf(p)}
	data.Here = data.Link + "/return?"
	if status := reportedStatus(p, visit.Reported); status != "" {
		data.Status, data.Charge, data.Date = status, visit.Reported, now
		data.Here += "seen=" + h.remember(p, *visit.Reported) + "&"
	} else if len(p.Attempts) > 0 {
		data.Date = cmp.Or(p.PaidAt, p.Attempts[len(p.Attempts)-1].CreatedAt)
	}
	data.Message = data.Status
	if p.FallsShort() {
		data.Message = short
	}
	if p.Confirming() && tones[data.Status] != "good" {
		data.Message = confirming
	}
	data.Tone = tones[data.Message]
	if data.Message == payment.Declined {
		data.Reason = reasonOf(data.Charge)
	}
	if charge, action := p.PendingStep(); data.Message == payment.Pending && action != nil {
		data.Charge, data.Action = charge, action
	}
	data.CanRetry = p.CanAttempt(now) == nil && data.Message != confirming && (data.Status != payment.Pending || p.Status == payment.Pending)
	if data.Tone == "wait" || data.Status == payment.Open {
		data.Refresh, data.RefreshAfter = data.In(data.Language), 30
	}
	if data.Message == confirming || data.Action != nil && data.Action.Type == payment.ActionWait {
		data.RefreshAfter = 2
	}
	return page.Response{Status: http.StatusOK, Template: "result.html", Data: data}
}

// IsTransfer reports a voucher that is paid from the buyer's bank, and not at a counter.
func (r resultPage) IsTransfer() bool {
	return r.Action != nil && r.Action.Details[payment.StepBank] != ""
}

// Image is the QR code. An adapter makes its data: URL, which templates would otherwise refuse.
func (r resultPage) Image() template.URL {
	// An SVG image cannot run scripts from an img element.
	if !strings.HasPrefix(r.Action.Image, "data:image/png;base64,") && !strings.HasPrefix(r.Action.Image, "data:image/svg+xml;base64,") {
		return ""
	}
	return template.URL(r.Action.Image)
}

var tones = map[payment.Status]string{
	payment.Paid: "good", payment.Authorized: "good", payment.PartiallyPaid: "good",
	payment.Pending: "wait", confirming: "wait", short: "wait", payment.Declined: "bad",
}

// reportedStatus is what a signed return adds while nothing is settled, or empty.
func reportedStatus(p *payment.Payment, reported *payment.Transaction) payment.Status {
	if reported == nil || p.Paid.Minor() > 0 || p.Status == payment.Authorized || p.HasReached(*reported) {
		return ""
	}
	unsettled := p.Status == payment.Open || p.Status == payment.Declined
	switch {
	case reported.State.HoldsMoney():
		return confirming
	case reported.State == payment.StatePending && unsettled:
		return payment.Pending
	case reported.State == payment.StateDeclined && (unsettled || p.Transaction(payment.KindCharge, reported.ID) != nil):
		return payment.Declined
	}
	return ""
}

func reasonOf(charge *payment.Transaction) payment.Reason {
	if charge == nil {
		return payment.ReasonDeclined
	}
	return cmp.Or(charge.Reason, payment.ReasonDeclined)
}

func stateOf(p *payment.Payment) string { return fmt.Sprint(p.Version, p.Confirming()) }

func (h *handler) state(w http.ResponseWriter, r *http.Request) {
	visit, err := h.Checkout.Visit(r.Context(), token(r))
	if err != nil {
		w.WriteHeader(httpx.Explain(r.Context(), h.log, err).Status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]string{"state": stateOf(visit.Payment)}) // the browser has gone
}
