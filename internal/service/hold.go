package service

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/money"
)

// Capture takes an authorized payment's money. A zero amount means all of it.
func (s *Service) Capture(ctx context.Context, caller Caller, id payment.ID, amount money.Amount) (*payment.Payment, error) {
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanHold)
	if err != nil {
		return nil, err
	}
	err = s.instruct(ctx, caller, record, account, func(e *edit) (payment.Instruction, error) { return e.StartCapture(amount, e.now) })
	return record.Payment, err
}

// Cancel stops a payment from being paid, or voids its authorization.
func (s *Service) Cancel(ctx context.Context, caller Caller, id payment.ID) (*payment.Payment, error) {
	record, err := s.paymentToChange(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	if record.Held() == nil {
		err = s.cancelUnpaid(ctx, caller, record)
		return record.Payment, err
	}
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanHold)
	if err != nil {
		return nil, err
	}
	// A buyer can have authorized twice. It stops at a void that did not take effect at once.
	for last := payment.TransactionID(""); err == nil && record.Held() != nil && record.Held().ID != last; {
		last = record.Held().ID
		err = s.instruct(ctx, caller, record, account, func(e *edit) (payment.Instruction, error) { return e.StartVoid(e.now) })
	}
	return record.Payment, err
}

func (s *Service) instruct(ctx context.Context, caller Caller, record *store.Record, account *gateway.Account, start func(*edit) (payment.Instruction, error)) error {
	if len(record.Instructions) > 0 {
		if err := s.refresh(ctx, record, account); err != nil {
			return err
		}
	}
	var instruction payment.Instruction
	err := s.update(ctx, record, func(e *edit) (err error) {
		if instruction, err = start(e); err != nil {
			return err
		}
		s.watch(e.Payment, account)
		e.Instructions[len(e.Instructions)-1].Repeatable = account.RepeatableInstructions
		if instruction.IsVoid() {
			e.record(caller, "void", "")
		} else {
			e.record(caller, "capture", instruction.Capture.String())
		}
		return account.Holder.AllowInstruction(e.Payment, instruction)
	})
	if err != nil {
		return err
	}
	err = s.send(ctx, record, account,
		func(ctx context.Context) (payment.Reply, error) {
			return account.Holder.Instruct(ctx, record.Payment, instruction)
		},
		func(e *edit, reply payment.Reply) { e.EndInstruction(instruction, reply, e.now) })
	if err != nil {
		return err
	}
	if why, failed := record.InstructionFailure(instruction.Charge); failed {
		return gatewayFailed(account, why)
	}
	return nil
}
