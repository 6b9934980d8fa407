package payments

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/wire"
)

const (
	// briefQuery is how long a caller waits for a query that may explain a lost answer.
	briefQuery = 3 * time.Second
	// recordTries is how often a gateway's answer is offered to a failing database, a second apart.
	recordTries = 5
)

// send makes a call whose sending mark is committed, and records how it ended. It runs to its end even if the caller
// has gone, and is never repeated: if the record is lost too, the mark makes the outcome unknown and it is queried.
func (s *engine) send(ctx context.Context, record *store.Record, account *gateway.Account, call gateway.Send, end func(*edit, payment.Reply)) error {
	ctx = context.WithoutCancel(ctx)
	callCtx, cancel := context.WithTimeout(ctx, payment.CallTimeout)
	began := time.Now()
	reply, failure := call(callCtx)
	s.metrics.GatewayCall(account.ID, "money", began, failure)
	cancel()
	if failure != nil {
		reply = replyAfter(failure, s.env.Now())
	}
	refused := !reply.RefusedAt.IsZero()
	if refused || reply.Stage == payment.StageFailed {
		s.accounts.Suspect(account.ID)
	}
	if reply.Stage == payment.StageUnknown && !refused {
		s.env.Log.WarnContext(ctx, "a call to a gateway has an unknown outcome", "payment", record.ID, "account", account.ID, "error", failure, "answer", reply.Failure)
		// A failure here is recorded as any query's is, and the payment stays due.
		_ = s.query(ctx, record, account, briefQuery)
	}
	if err := s.recordReply(ctx, record, func(e *edit) { end(e, reply) }); err != nil || !refused {
		return err
	}
	return s.queryBriefly(ctx, record, account)
}

// replyAfter takes no refusal at its word. An adapter that knows one to be certain returns gateway.Failed instead.
func replyAfter(failure error, now time.Time) payment.Reply {
	switch {
	case errors.Is(failure, wire.ErrNotSent):
		return payment.Reply{Stage: payment.StageQueued, Failure: failure.Error()}
	case errors.Is(failure, wire.ErrRefused):
		return payment.Reply{Stage: payment.StageUnknown, Failure: failure.Error(), RefusedAt: now}
	}
	return payment.Reply{Stage: payment.StageUnknown}
}

func (s *engine) recordReply(ctx context.Context, record *store.Record, apply func(*edit)) error {
	for try := 1; ; try++ {
		err := s.reload(ctx, record)
		if err == nil {
			err = s.updateAlways(ctx, record, apply)
		}
		if err == nil || try == recordTries || errors.Is(err, store.ErrClosed) {
			return err
		}
		time.Sleep(time.Second)
	}
}

// refresh learns what the gateway did earlier, so that it is not taken for the result of the call about to be made.
// A gateway that cannot be asked does not stop that call.
func (s *engine) refresh(ctx context.Context, record *store.Record, account *gateway.Account) error {
	if account.Querier == nil || len(record.Transactions) == 0 {
		return nil
	}
	return s.queryBriefly(ctx, record, account)
}

// queryBriefly goes on without an answer if the gateway gives none soon.
func (s *engine) queryBriefly(ctx context.Context, record *store.Record, account *gateway.Account) error {
	if err := s.query(once.Aside(ctx), record, account, briefQuery); !core.IsKind(err, payment.KindGateway) {
		return err
	}
	return nil
}
