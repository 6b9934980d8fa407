package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
)

// Refund gives money back. The refund is sent now unless it has to wait, in which case it is pending.
func (s Orders) Refund(ctx context.Context, caller access.Caller, id payment.ID, request payment.RefundRequest) (*payment.Payment, payment.RefundID, error) {
	defer s.moving.Lock(id)()
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanRefund)
	if err != nil {
		return nil, "", err
	}
	if err := s.refresh(ctx, record, account); err != nil {
		return nil, "", err
	}
	var asked payment.RefundID
	var started *payment.Refund
	err = s.update(ctx, record, func(e *edit) error {
		refund, err := e.RequestRefund(request, e.now)
		if err != nil {
			return err
		}
		notBefore, err := account.Refunder.AllowRefund(e.Payment, *refund)
		if notBefore.After(e.now) {
			refund.NotBefore = notBefore
		}
		s.setQueryPolicy(e.Payment, account)
		e.logActivity(caller, "refund", refund.Amount.String()).Note = request.Reason
		asked = refund.ID
		started = e.StartRefund(e.now)
		e.subject += "/refunds/" + string(asked)
		return err
	})
	if err == nil && started != nil {
		err = s.sendRefund(ctx, record, account, *started)
	}
	return record.Payment, asked, err
}

// sendQueuedRefund sends the next refund whose time has come, if any.
func (s *engine) sendQueuedRefund(ctx context.Context, record *store.Record, account *gateway.Account) error {
	if !record.IsDue(payment.TaskRefund, s.env.Now()) {
		return nil
	}
	if err := s.refresh(ctx, record, account); err != nil {
		return err
	}
	var started *payment.Refund
	if err := s.updateAlways(ctx, record, func(e *edit) { started = e.StartRefund(e.now) }); err != nil || started == nil {
		return err
	}
	return s.sendRefund(ctx, record, account, *started)
}

func (s *engine) sendRefund(ctx context.Context, record *store.Record, account *gateway.Account, refund payment.Refund) error {
	return s.send(ctx, record, account, func(ctx context.Context) (payment.Reply, error) {
		if err := account.Need(gateway.CanRefund); err != nil {
			return payment.Reply{}, gateway.NotSent(err)
		}
		reply, err := account.Refunder.Refund(ctx, record.Payment, refund)
		if gateway.SaysUnderWay(err) {
			return gateway.Unknown(err.Error()), nil
		}
		return reply, err
	}, func(e *edit, reply payment.Reply) { e.EndRefund(refund.ID, reply, e.now) })
}
