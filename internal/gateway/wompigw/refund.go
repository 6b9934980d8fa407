package wompigw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
	"github.com/recaudo/recaudo/wompi"
)

const needsRefundAPI = "needs the account's refund_api setting; or refund it through Wompi's dashboard"

var errNoRefundAPI = &payment.Error{
	Kind: payment.KindInvalid, Code: "setting_missing", Message: "at Wompi, any refund but the whole of a card payment " + needsRefundAPI,
}

func voidable(p *payment.Payment, refund payment.Refund) bool {
	return p.IsWholeRefund(refund) && p.Transaction(payment.KindCharge, refund.Charge).Method == payment.MethodCard
}

func (a *adapter) AllowRefund(p *payment.Payment, refund payment.Refund) (notBefore time.Time, err error) {
	switch method := p.Transaction(payment.KindCharge, refund.Charge).Method; {
	case voidable(p, refund):
	case !a.refundAPI:
		err = errNoRefundAPI
	case !p.IsWholeRefund(refund) && (method == "nequi" || method == "bancolombia_transfer"):
		err = payment.Invalid("amount", "must be the whole charge: Wompi has no partial refunds of %s payments", method)
	}
	return notBefore, err
}

func (a *adapter) Refund(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error) {
	switch {
	case voidable(p, refund):
		return a.void(ctx, p, refund)
	case !a.refundAPI:
		// The setting was turned off while the refund was queued.
		return gateway.Failed(errNoRefundAPI.Message), nil
	}
	return a.refund(ctx, refund)
}

// void is settled only by the charge showing as voided. The model binds that to the waiting refund, whether it is
// read here or by a later query, so there is no refund transaction to count as well.
func (a *adapter) void(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error) {
	result, err := a.client.Void(ctx, wompi.TransactionID(refund.Charge))
	refusal, refused := errors.AsType[*wire.Refusal](err)
	if gateway.RefusedWith(err, http.StatusTooManyRequests) {
		// A charge can be voided only once, so asking again is safe. A refund has no such guard.
		return payment.Reply{}, gateway.NotSent(err)
	}
	if err != nil && (!refused || refusal.Status != http.StatusUnprocessableEntity) {
		return afterError(err)
	}
	var why string
	if refused {
		why = cmp.Or(refusal.Message, refusal.Code)
	} else {
		why = explain(result)
	}
	// A refusal is checked too, since it may mean that someone has just voided the charge in the dashboard.
	current, readErr := a.client.Transaction(ctx, wompi.TransactionID(refund.Charge))
	stands := readErr == nil && current.Status == wompi.StatusApproved
	switch {
	case readErr == nil && current.Status == wompi.StatusVoided:
		return payment.Reply{Stage: payment.StageAccepted, Observations: []payment.Observation{observe(p, *current)}}, nil
	case !refused && result.Status == wompi.StatusError:
		return payment.Reply{}, fmt.Errorf("%w: the void ended in %s", wire.ErrUnknownOutcome, why)
	case !refused && result.Status != wompi.StatusDeclined:
		return payment.Reply{Stage: payment.StageAccepted}, nil
	case gateway.SpeaksOfUnderWay(why):
		return gateway.Unknown("Wompi refused the void (" + why + ")"), nil
	case !stands && refused:
		// Only a later query can now confirm the refusal.
		return payment.Reply{}, err
	case !a.refundAPI:
		return gateway.Failed("Wompi refused the void (" + why + "); after the day of the sale a refund " + needsRefundAPI), nil
	case !stands:
		return gateway.Failed("Wompi refused the void (" + why + "), and no refund was tried since the charge could not be confirmed"), nil
	}
	return a.refund(ctx, refund)
}

// refund gives the model an id only with Wompi's approval. No query shows refunds, so a pending transaction would
// stay pending for ever, whereas a person can settle a call that was accepted and never finished.
func (a *adapter) refund(ctx context.Context, refund payment.Refund) (payment.Reply, error) {
	result, err := a.client.Refund(ctx, wompi.RefundRequest{
		TransactionID: wompi.TransactionID(refund.Charge), Amount: refund.Amount, Reason: refund.Reason, Reference: string(refund.ID),
	})
	if err != nil {
		return afterRefundError(err)
	}
	switch result.Status {
	case wompi.StatusApproved:
		seen := payment.Transaction{
			ID: payment.TransactionID(cmp.Or(result.ID, string(refund.ID))), Kind: payment.KindRefund, State: payment.StateApproved,
			Amount: refund.Amount, Parent: refund.Charge,
		}
		return payment.Reply{Stage: payment.StageAccepted, Observations: []payment.Observation{{Transaction: seen}}}, nil
	case wompi.StatusDeclined, wompi.StatusCancelled:
		if gateway.SpeaksOfUnderWay(result.StatusMessage) {
			return gateway.Unknown("the refund ended in " + explain(result)), nil
		}
		return gateway.Failed("Wompi did not make the refund (" + explain(result) + ")"), nil
	case wompi.StatusError:
		// The failure is the processor's, and may have come after the money left.
		return gateway.Unknown("the refund ended in " + explain(result)), nil
	}
	return payment.Reply{Stage: payment.StageAccepted}, nil
}

func explain(result *wompi.Reversal) string {
	if result.StatusMessage == "" {
		return string(result.Status)
	}
	return string(result.Status) + ": " + result.StatusMessage
}

// certainRefusals are the types of error that Wompi gives before it acts. UNPROCESSABLE is not one: only its free text says why.
var certainRefusals = []string{"INVALID_ACCESS_TOKEN", "INPUT_VALIDATION_ERROR", "NOT_FOUND_ERROR"}

func afterError(err error) (payment.Reply, error) {
	if refusal, refused := errors.AsType[*wire.Refusal](err); refused && slices.Contains(certainRefusals, refusal.Code) {
		return gateway.Failed(err.Error()), nil
	}
	return payment.Reply{}, err
}

// afterRefundError leaves no refusal for a query to confirm, since no query shows a refund.
func afterRefundError(err error) (payment.Reply, error) {
	reply, err := afterError(err)
	if errors.Is(err, wire.ErrRefused) {
		return gateway.Unknown(err.Error()), nil
	}
	return reply, err
}
