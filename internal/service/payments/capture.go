package payments

import (
	"context"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/money"
)

// Capture takes an authorized payment's money. A zero amount means all of it.
func (s Orders) Capture(ctx context.Context, caller access.Caller, id payment.ID, amount money.Amount) (*payment.Payment, error) {
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanHold)
	if err != nil {
		return nil, err
	}
	err = s.instruct(ctx, caller, record, account, func(e *edit) (payment.Instruction, error) { return e.StartCapture(amount, e.now) })
	return record.Payment, err
}

func (s *engine) instruct(ctx context.Context, caller access.Caller, record *store.Record, account *gateway.Account, start func(*edit) (payment.Instruction, error)) error {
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
		s.setQueryPolicy(e.Payment, account)
		e.Instructions[len(e.Instructions)-1].Repeatable = account.RepeatableInstructions
		if instruction.IsVoid() {
			e.logActivity(caller, "void", "")
		} else {
			e.logActivity(caller, "capture", instruction.Capture.String())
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
		return account.Failure(why)
	}
	return nil
}
