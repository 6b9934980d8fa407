package lyragw

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

func (a *adapter) AllowRefund(p *payment.Payment, refund payment.Refund) (time.Time, error) {
	// Whether a brand that only waited as cash does can be refunded is left to Lyra.
	if brand := p.Transaction(payment.KindCharge, refund.Charge).Details[payment.DetailBrand]; slices.Contains(cashBrands, brand) {
		return time.Time{}, payment.Conflict("method_not_refundable", "a cash payment cannot be refunded; return the money by another means")
	}
	return time.Time{}, nil
}

// Refund chooses the operation itself. Left to choose, Lyra voids a whole uncaptured payment when asked for a part.
func (a *adapter) Refund(ctx context.Context, p *payment.Payment, refund payment.Refund) (payment.Reply, error) {
	uuid := lyra.UUID(refund.Charge)
	current, err := a.client.Transaction(ctx, uuid)
	if errors.Is(err, lyra.ErrNotInContract) {
		return gateway.Failed(explainBarred(err).Error()), nil
	} else if err != nil {
		return payment.Reply{}, gateway.NotSent(err)
	}
	var result *lyra.Record
	switch total := p.Transaction(payment.KindCharge, refund.Charge).Current(); {
	case current.Status == lyra.StatusCaptured:
		result, err = a.client.Refund(ctx, lyra.FollowUp{UUID: uuid, Amount: refund.Amount, Comment: refund.Reason})
	case current.Amount != total:
		return payment.Reply{}, gateway.NotSent(fmt.Errorf("the charge's total has changed to %s", current.Amount))
	case refund.Amount == total:
		result, err = a.client.Cancel(ctx, lyra.FollowUp{UUID: uuid, Comment: refund.Reason})
	default:
		rest := money.New(total.Minor()-refund.Amount.Minor(), total.Currency())
		result, err = a.client.Update(ctx, lyra.FollowUp{UUID: uuid, Amount: rest, Comment: refund.Reason})
	}
	if err == nil && result.Operation == lyra.OperationCredit && result.ParentUUID == "" {
		result.ParentUUID = uuid
	}
	return reply(p, payment.StageAccepted, result, err)
}

func reply(p *payment.Payment, stage payment.Stage, result *lyra.Record, err error) (payment.Reply, error) {
	if err != nil {
		return afterError(err)
	}
	seen, ok := observeRecord(*result, p)
	if !ok {
		return payment.Reply{}, fmt.Errorf("%w: the answer has the status %q", wire.ErrUnknownOutcome, result.Status)
	}
	return payment.Reply{Stage: stage, Observations: []payment.Observation{seen}}, nil
}

// AllowCaptureOrVoid keeps from Lyra a validation that it would refuse, which would then look like a failed capture.
func (a *adapter) AllowCaptureOrVoid(p *payment.Payment, operation payment.CaptureOrVoid) error {
	status := lyra.Status(p.Transaction(payment.KindCharge, operation.Charge).Details[detailStatus])
	if !operation.IsVoid() && status == lyra.StatusPreAuthorised {
		return payment.Conflict("captured_by_gateway", "this is a pre-authorization, which the gateway captures by itself on its due date; change it in the back office")
	}
	return nil
}

// CaptureOrVoid captures by validating, after lowering the total if only a part is wanted.
func (a *adapter) CaptureOrVoid(ctx context.Context, p *payment.Payment, operation payment.CaptureOrVoid) (payment.Reply, error) {
	uuid := lyra.UUID(operation.Charge)
	if operation.IsVoid() {
		result, err := a.client.Cancel(ctx, lyra.FollowUp{UUID: uuid})
		return reply(p, payment.StageAccepted, result, err)
	}
	if operation.Capture != p.Transaction(payment.KindCharge, operation.Charge).Current() {
		lowered, err := a.client.Update(ctx, lyra.FollowUp{UUID: uuid, Amount: operation.Capture})
		if err == nil && lowered.Amount != operation.Capture {
			err = fmt.Errorf("the charge's total is %s after the change", lowered.Amount)
		}
		if err != nil {
			// Whether or not the total changed, nothing was captured.
			return payment.Reply{}, gateway.NotSent(err)
		}
	}
	// Succeeded, since a deferred charge stays pending after it is validated.
	result, err := a.client.Validate(ctx, lyra.FollowUp{UUID: uuid})
	return reply(p, payment.StageSucceeded, result, err)
}
