package console

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/web/page"
	"github.com/recaudo/recaudo/money"
)

var actions = []string{"refund", "capture", "cancel", "sync", "resend", "resolve"}

type actionPage struct {
	*payment.Payment
	Action string
	// Sources are the charges whose amount the person must first type; none once Reading is known.
	Sources []payment.Source
	Reading money.Amount
	Asked   []payment.Question
	// Nonce makes a form that is sent twice act once.
	Nonce string
}

func (c *console) actionPage(v *visit) (actionPage, error) {
	record, err := c.Orders.Get(v.r.Context(), v.Caller, payment.ID(v.r.PathValue("id")))
	if err := cmp.Or(v.Caller.CanWrite(), err); err != nil {
		return actionPage{}, err
	}
	data := actionPage{Payment: record.Payment, Action: v.r.PathValue("action"), Nonce: ids.Random(24)}
	if !slices.Contains(actions, data.Action) {
		return data, payment.NotFound("action")
	}
	v.Locale, data.Asked = v.At(data.Account), data.Questions(payment.Flag(v.Value("review")), c.Env.Now())
	if held := data.OpenAuthorization(); data.Action == "capture" && held != nil {
		data.Sources = []payment.Source{{Charge: held.ID, Left: held.Current()}}
	} else if data.Action == "refund" {
		data.Sources = data.Refundable()
	}
	return data, nil
}

func (p actionPage) takesAmount() bool { return p.Action == "refund" || p.Action == "capture" }

func (p actionPage) read(v *visit) (money.Amount, error) {
	return readAmount(v.Value("amount"), p.CurrencyOf(payment.TransactionID(v.Value("transaction"))))
}

// askAction shows a form, and for an amount a second one that says how it was read.
func (c *console) askAction(v *visit) (page.Response, error) {
	data, err := c.actionPage(v)
	switch {
	case err != nil:
		return page.Response{}, err
	case data.takesAmount() && len(data.Sources) == 0:
		return v.redirect("/payments/"+string(data.ID), "")
	case data.takesAmount() && v.r.URL.Query().Has("amount"):
		if data.Reading, err = data.read(v); err != nil {
			c.refuse(v, err)
		} else {
			data.Sources = nil
		}
	}
	return v.show("action.html", data), nil
}

func (c *console) doAction(v *visit) (page.Response, error) {
	data, err := c.actionPage(v)
	if err != nil {
		return page.Response{}, err
	}
	if len(v.Value("nonce")) != len(data.Nonce) {
		return page.Response{}, payment.Invalid("nonce", "is missing; reload the page")
	}
	var refunds payment.ID
	if data.Action == "refund" {
		refunds = data.ID
	}
	answer, _, err := c.Requests.Do(v.r.Context(), once.Request{
		Owner: v.Caller.Name, Scope: v.Caller, Key: "console/" + url.PathEscape(v.Value("nonce")), Fingerprints: []string{v.r.URL.EscapedPath()}, Refunds: refunds,
		Run: func(ctx context.Context) once.Answer {
			done, err := c.act(ctx, v, data)
			if err != nil {
				return once.Answer{Status: c.refuse(v, err).Problem.Status}
			}
			return once.Answer{Status: http.StatusOK, Body: []byte(done)}
		},
		Rebuild: func(string) once.Answer { return once.Answer{Status: http.StatusOK} },
	})
	switch {
	case err != nil:
		return page.Response{}, err
	case v.Problem != nil && answer.Status == v.Problem.Status:
		if v.Problem.Status >= http.StatusInternalServerError {
			// It may have been done: the same nonce finds out, and a new one would do it again.
			data.Nonce = v.Value("nonce")
			if reading, err := data.read(v); err == nil {
				data.Reading, data.Sources = reading, nil
			}
		}
		return v.show("action.html", data), nil
	}
	return v.redirect("/payments/"+string(data.ID), string(answer.Body))
}

// act returns the word for what was done.
func (c *console) act(ctx context.Context, v *visit, data actionPage) (done string, err error) {
	var amount money.Amount
	if data.takesAmount() {
		if amount, err = data.read(v); err != nil {
			return "", err
		}
	}
	switch data.Action {
	case "refund":
		request := payment.RefundRequest{Amount: amount, Reason: fmt.Sprintf("%.255s", v.Value("reason")), Charge: payment.TransactionID(v.Value("transaction"))}
		if earlier, err := strconv.Atoi(v.Value("earlier")); err == nil {
			request.Earlier = &earlier
		}
		p, id, err := c.Orders.Refund(ctx, v.Caller, data.ID, request)
		if err != nil {
			return "", err
		}
		return "refund_" + string(p.Refund(id).Status), nil
	case "capture":
		_, err = c.Orders.Capture(ctx, v.Caller, data.ID, amount)
	case "cancel":
		_, err = c.Orders.Cancel(ctx, v.Caller, data.ID)
	case "sync":
		_, err = c.Orders.Sync(ctx, v.Caller, data.ID)
	case "resend":
		_, err = c.Events.Resend(ctx, v.Caller, payment.EventID(v.Value("event")))
	case "resolve":
		outcome := map[string]payment.Stage{"succeeded": payment.StageSucceeded, "failed": payment.StageFailed}[v.Value("outcome")]
		_, err = c.Orders.Resolve(ctx, v.Caller, data.ID, payments.Verdict{
			Flag: payment.Flag(v.Value("review")), Target: v.Value("target"), Outcome: outcome, Note: v.Value("note"),
		})
	}
	return data.Action, err
}
