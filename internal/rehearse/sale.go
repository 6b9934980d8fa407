package rehearse

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/wire"
)

// machineWait is how long a step waits for what needs no person.
const machineWait = time.Minute

func (r *rehearsal) patience() time.Duration { return min(r.options.Wait, machineWait) }

// quietTime is how long nothing must happen before a step says that nothing did.
func (r *rehearsal) quietTime() time.Duration {
	if r.isSimulated() {
		return 2 * time.Second
	}
	return 20 * time.Second
}

// playSale reports whether the rehearsal has a paid sale to go on with.
func (r *rehearsal) playSale(ctx context.Context) (_ *scene, isPaid bool) {
	p, made := r.create(ctx, nil)
	if !made || !r.isLive() && !r.submitForm(ctx, p) {
		return nil, false
	}
	if r.isLive() {
		r.invite(r.say("pay.live", r.locale.Money(r.price.amount)), p, gateway.Label{})
	} else {
		r.invite(r.say("pay.sale", r.locale.Money(r.price.amount)), p, r.account.Rehearsal.Approve)
	}
	sale := &scene{name: "sale", payment: p}
	defer r.keep(sale)
	if !r.awaitCharge(ctx, sale) {
		return nil, false
	}
	r.note(OK, "form.ok", r.account.Title)
	r.awaitNotification(ctx, sale)
	r.ask(ctx, sale)
	if hasRecovered := r.queriesKeepFailing() && sale.queryErr == nil; hasRecovered {
		sale.payment, _ = r.await(ctx, sale.payment, r.patience(), isApproved)
	}
	if ctx.Err() != nil {
		return nil, false
	}
	receipt := r.readReceipt(ctx, sale)
	r.checkNotification(sale, receipt.ChargedAt)
	if !r.checkQuery(sale) {
		return nil, false
	}
	r.checkAmount(sale, receipt.Tax)
	if sale.payment.Status != payment.Paid {
		r.note(Warning, "sale.not_paid", sale.payment.Status)
		return nil, false
	}
	r.checkWebhooks(ctx, sale.payment)
	return sale, true
}

// submitForm sends the gateway a form as a browser would, so that a plain refusal costs the merchant no wait.
// Gateways also refuse in pages that only a person can read, so passing here proves nothing yet.
func (r *rehearsal) submitForm(ctx context.Context, p view.Payment) bool {
	started, err := post[view.Payment](ctx, r.service, pathOf(p)+"/attempts", map[string]any{"method": payment.MethodHosted})
	r.giveUpIfLost(ctx, err)
	if ctx.Err() != nil {
		return false
	}
	if err != nil {
		r.note(Fault, "form.refused", r.account.Title, err, r.account.Rehearsal.Form)
		return false
	}
	if status := statusOfPage(ctx, started.NextAction); status == http.StatusBadRequest {
		r.note(Fault, "form.refused", r.account.Title, "HTTP 400", r.account.Rehearsal.Form)
		return false
	}
	return true
}

// statusOfPage is zero if no answer came.
func statusOfPage(ctx context.Context, step *view.NextAction) int {
	if step == nil {
		return 0
	}
	method, fields := http.MethodGet, url.Values{}
	for name, value := range step.Fields {
		method = http.MethodPost
		fields.Set(name, value)
	}
	request, err := http.NewRequestWithContext(ctx, method, step.URL, strings.NewReader(fields.Encode()))
	if err != nil {
		return 0
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	status, _, _ := wire.Do(request, wire.Options{HTTP: plainClient})
	return status
}

// awaitCharge ends early on a notification that the service cannot believe, or cannot confirm by a query.
func (r *rehearsal) awaitCharge(ctx context.Context, sale *scene) (isSeen bool) {
	var toldOfDecline bool
	sale.payment, isSeen = r.await(ctx, sale.payment, r.options.Wait, func(p view.Payment) bool {
		sale.payment = p
		r.gatherNotifications(ctx, sale)
		if p.Status == payment.Declined && !toldOfDecline {
			toldOfDecline = true
			r.row("", r.say("pay.again"))
		}
		_, isCharged := chargeOf(p)
		mayTellOfCharge := sale.count(signed) > 0 && sale.subject().Transaction == ""
		isUnprovable := r.account.Querier == nil && sale.count(refused) > 0 || r.queriesKeepFailing() && mayTellOfCharge
		return isCharged || len(p.Review) > 0 || isUnprovable
	})
	if isSeen {
		return true
	}
	r.ask(ctx, sale)
	_, isTried := attemptIn(sale.payment, payment.StateDeclined, payment.StatePending)
	switch {
	case ctx.Err() != nil:
	case sale.queryErr != nil:
		r.note(Fault, "query.failed", r.account.Title, refusalIn(sale.queryErr))
	case isTried:
		r.note(Fault, "form.not_approved", sale.payment.Status)
	case r.account.Querier == nil:
		r.note(Fault, "form.unheard", r.options.Wait, r.account.Rehearsal.Form, r.notifyURL, r.account.Rehearsal.Notifications)
	default:
		r.note(Fault, "form.unpaid", r.options.Wait, r.account.Rehearsal.Form)
	}
	return false
}

func (r *rehearsal) readReceipt(ctx context.Context, sale *scene) gateway.Receipt {
	r.trial.Sale = sale.forAdapter()
	read := r.account.Rehearsal.Receipt
	if read == nil || r.trial.Sale.Charge == "" {
		return gateway.Receipt{}
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	receipt := read(ctx, r.trial)
	sale.calls = append(sale.calls, r.calls.take()...)
	return receipt
}
