package payments

import (
	"context"
	"errors"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

// replayPutOff takes the messages that were refused for a cause of ours as if they had just arrived, where it is gone.
func (s *engine) replayPutOff(ctx context.Context) (err error) {
	for _, cause := range []string{errAccountMissing.Code, errPaymentDamaged.Code} {
		// One try is enough to learn that a payment is still damaged.
		stillDamaged := map[string]bool{}
		filter := store.NotificationFilter{Outcome: store.Refused, Cause: cause}
		err = errors.Join(err, s.env.Store.EachNotification(ctx, filter, func(stored store.Notification) error {
			named := string(stored.Account) + "/" + stored.Reference
			if stored.Reference != "" && stillDamaged[named] {
				return nil
			}
			err := s.receiveAgain(ctx, &stored)
			_, stillDamaged[named] = damageIn(err)
			return unlessDamaged(err)
		}))
	}
	return err
}

func (s *engine) receiveAgain(ctx context.Context, stored *store.Notification) error {
	account, err := s.accounts.Get(ctx, stored.Account)
	if core.IsKind(err, payment.KindNotFound) {
		return nil // it is still missing
	} else if err != nil {
		return err
	}
	notice, err := verifyStored(account, stored)
	if refusal, refused := errors.AsType[*payment.Error](err); refused {
		stored.Cause = refusal.Code
		return s.env.Store.Commit(&store.Change{Message: stored}, s.env.Now())
	} else if err != nil {
		return err
	}
	if err := s.accept(ctx, account, notice, stored); err != nil {
		return err
	}
	// One that was not worth keeping must not be replayed for ever.
	return s.env.Store.DropIfRefused(stored.ID)
}
