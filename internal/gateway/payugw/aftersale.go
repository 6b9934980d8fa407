package payugw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

func (a *adapter) AllowRefund(p *payment.Payment, refund payment.Refund) (notBefore time.Time, err error) {
	charge := p.Transaction(payment.KindCharge, refund.Charge)
	method, known := a.methodCoded(charge.Details[payment.DetailBrand])
	local, partials := refund.Amount.Currency() == a.rules.Currency, 0
	for _, other := range p.Refunds {
		if other.Charge == charge.ID && other.Status != payment.RefundFailed && !other.Lowered && !p.IsWholeRefund(other) {
			partials++
		}
	}
	switch {
	case known && !method.Refundable:
		err = payment.Conflict("method_not_refundable", "PayU cannot refund %s payments; return the money by another means", nameOf(method))
	case a.now().Sub(charge.Since) > a.rules.RefundWithin:
		err = payment.Conflict("refund_too_late", "PayU refunds in %s only within %d days", a.country, a.rules.RefundWithin/(24*time.Hour))
	case p.IsWholeRefund(refund):
	case a.rules.MaxPartialRefunds > 0 && partials > a.rules.MaxPartialRefunds:
		err = payment.Conflict("partial_refund_used", "PayU allows only one partial refund of an order in %s, and this one has had it", a.country)
	case local && refund.Amount.Minor() < a.rules.MinRefund.Minor():
		err = payment.Invalid("amount", "is below PayU's least refund in %s, %s", a.country, a.rules.MinRefund)
	case local && !refund.Amount.Whole() && (a.rules.WholeRefunds || a.rules.Currency == money.COP):
		err = payment.Invalid("amount", "has decimals, and PayU refunds only whole amounts in %s", a.country)
	}
	if a.account.Live {
		notBefore = charge.Since.Add(a.rules.RefundAfter)
	}
	return notBefore, err
}

func (a *adapter) Refund(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error) {
	charge := *p.Transaction(payment.KindCharge, refund.Charge)
	call, err := a.followUp(ctx, charge)
	if err != nil {
		return payment.Reply{}, err
	}
	call.TransactionID = cmp.Or(payu.TransactionID(charge.Details[detailCapture]), call.TransactionID)
	// One of PayU's pages calls the reason optional, and another requires it.
	call.Reason = cmp.Or(strings.TrimSpace(refund.Reason), "Refund")
	if !p.IsWholeRefund(refund) {
		call.Amount = refund.Amount
	}
	outcome, err := a.client.Refund(ctx, call)
	if err != nil {
		return afterRefundError(err)
	}
	made := payu.Transaction{Type: payu.TypeRefund, Outcome: *outcome}
	if outcome.TransactionID != "" && made.Final() {
		state, _ := stateOf(outcome.State, outcome.ResponseCode)
		seen := undoing(payment.KindRefund, payment.TransactionID(outcome.TransactionID), state, refund.Amount, charge)
		return payment.Reply{Stage: payment.StageAccepted, Observations: []payment.Observation{seen}}, nil
	}
	// A decline that made no transaction and names no network is PayU's own, and leaves nothing to try again.
	reply, err := unfinished(outcome, outcome.TransactionID != "" || fromNetwork.MatchString(string(outcome.ResponseCode)))
	if err != nil {
		return afterRefundError(err)
	}
	return reply, nil
}

// unfinished reads an answer that does not itself settle the call. PayU's own error may hide a success.
func unfinished(outcome *payu.Outcome, retriedByPayU bool) (payment.Reply, error) {
	switch outcome.State {
	case payu.StateDeclined, payu.StateExpired:
		if retriedByPayU || strings.EqualFold(outcome.Extra["MANUAL_REFUND"], "FALSE") {
			break
		}
		return payment.Reply{}, &wire.Refusal{Code: string(outcome.ResponseCode), Message: cmp.Or(outcome.NetworkMessage, outcome.ResponseMessage, "declined")}
	case payu.StateError:
		return payment.Reply{}, fmt.Errorf("%w: PayU answered %s", wire.ErrUnknownOutcome, outcome.ResponseCode)
	}
	return payment.Reply{Stage: payment.StageAccepted}, nil
}

// followUp looks the order up if the charge is known only from a confirmation that lacked its id.
func (a *adapter) followUp(ctx context.Context, charge payment.Transaction) (payu.FollowUp, error) {
	known, _ := strconv.ParseInt(charge.Order, 10, 64)
	call := payu.FollowUp{OrderID: payu.OrderID(known), TransactionID: payu.TransactionID(charge.ID)}
	if known > 0 {
		return call, nil
	}
	orders, err := a.client.OrdersByReference(ctx, charge.Reference)
	for _, order := range orders {
		if slices.ContainsFunc(order.Transactions, func(t payu.Transaction) bool { return t.ID == call.TransactionID }) {
			call.OrderID = order.ID
			return call, nil
		}
	}
	return call, gateway.NotSent(cmp.Or(err, errors.New("PayU does not show the charge's order")))
}

func (a *adapter) AllowCaptureOrVoid(p *payment.Payment, operation payment.CaptureOrVoid) error {
	charge := p.Transaction(payment.KindCharge, operation.Charge)
	if !operation.IsVoid() && operation.Capture != charge.Amount && !a.rules.PartialCapture {
		return payment.Invalid("amount", "must be all that was authorized: PayU has no partial capture in %s", a.country)
	}
	return nil
}

func (a *adapter) CaptureOrVoid(ctx context.Context, p *payment.Payment, operation payment.CaptureOrVoid) (payment.Reply, error) {
	charge := *p.Transaction(payment.KindCharge, operation.Charge)
	call, err := a.followUp(ctx, charge)
	if err != nil {
		return payment.Reply{}, err
	}
	send := a.client.Capture
	if operation.IsVoid() {
		send, call.Reason = a.client.Void, "Canceled"
	}
	if operation.Capture != charge.Amount {
		call.Amount = operation.Capture
	}
	outcome, err := send(ctx, call)
	if err != nil {
		return afterError(err)
	}
	if outcome.State != payu.StateApproved {
		// Repeating a void moves no money twice, whereas waiting on one could outlast the authorization.
		return unfinished(outcome, false)
	}
	charge.State, charge.Details = payment.StateVoided, nil
	if !operation.IsVoid() {
		charge.State, charge.Total, charge.Details = payment.StateApproved, operation.Capture, gateway.Details(detailCapture, string(outcome.TransactionID))
	}
	return payment.Reply{Stage: payment.StageAccepted, Observations: []payment.Observation{{Transaction: charge}}}, nil
}
