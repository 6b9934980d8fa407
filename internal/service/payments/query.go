package payments

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const queryTimeout = 30 * time.Second

// setQueryPolicy tells a payment whether, and how soon, its gateway can be asked.
func (s *engine) setQueryPolicy(p *payment.Payment, account *gateway.Account) {
	p.FollowUp.Barred = p.FollowUp.Barred && account.Querier != nil
	// An account that may not query, and whose proof does not need it, is nearly as one without API credentials.
	doesWithout := p.FollowUp.Barred && account.Proof != gateway.ProofQuery
	p.FollowUp.FirstQueryAfter = 0
	if account.Querier != nil && !doesWithout {
		p.FollowUp.FirstQueryAfter = s.env.Config.ReconcileAfter
	}
}

// query asks the gateway about a payment, and applies its answer.
func (s *engine) query(ctx context.Context, record *store.Record, account *gateway.Account, timeout time.Duration) error {
	if err := account.Need(gateway.CanQuery); err != nil {
		return err
	}
	began := s.env.Now()
	// What was prompted or claimed before this moment must be in what the adapter sees.
	if err := s.reload(ctx, record); err != nil {
		return err
	}
	if _, err := s.allowForPutBack(ctx, record); err != nil {
		return err
	}
	queryCtx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	started := time.Now()
	answer, failure := account.Querier.Query(queryCtx, record.Payment)
	s.metrics.GatewayCall(account.ID, "query", started, failure)
	if failure != nil && errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	} else if failure != nil {
		s.env.Log.WarnContext(ctx, "a query failed", "payment", record.ID, "account", account.ID, "error", failure)
	}
	s.accounts.NoteFailure(account.ID, failure)
	if err := s.disownOthersCharges(ctx, record.Payment, answer); err != nil {
		return err
	}
	if err := s.fileRecurrences(ctx, record.Payment, answer); err != nil {
		return err
	}
	err := s.updateAlways(ctx, record, func(e *edit) {
		news := e.RecordQuery(began, answer, failure == nil, e.now)
		e.RecordBarred(errors.Is(failure, gateway.ErrQueriesBarred))
		s.setQueryPolicy(e.Payment, account)
		by, _ := ctx.Value(askerKey{}).(access.Caller)
		e.logActivity(by, "query", queryResult(news, failure))
	})
	if err == nil && failure != nil {
		return account.Failure(failure)
	}
	return err
}

// disownOthersCharges keeps one transaction from paying two orders.
func (s *engine) disownOthersCharges(ctx context.Context, p *payment.Payment, answer []payment.Observation) error {
	for i, seen := range answer {
		if seen.OwnReference == "" {
			continue
		}
		owner, err := s.env.Store.PaymentByReference(ctx, p.Account, seen.OwnReference)
		_, damaged := damageIn(err)
		if !damaged && core.UnlessNotFound(err) != nil {
			return err
		}
		answer[i].Foreign = seen.Foreign || damaged || err == nil && owner.ID != p.ID
	}
	return nil
}

func queryResult(news bool, failure error) string {
	switch {
	case errors.Is(failure, gateway.ErrQueriesBarred):
		return "barred"
	case failure != nil:
		return "failed"
	case news:
		return "news"
	}
	return "no_news"
}

// askerKey marks the caller of a sync, among all the queries that are Recaudo's own.
type askerKey struct{}

// Sync asks the gateway about a payment now.
func (s Orders) Sync(ctx context.Context, caller access.Caller, id payment.ID) (*payment.Payment, error) {
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanQuery)
	if err != nil {
		return nil, err
	}
	err = s.query(context.WithValue(ctx, askerKey{}, caller), record, account, queryTimeout)
	return record.Payment, err
}

// promptQuery asks for a query on anyone's say-so, and reports whether it added one. The model bounds them.
func (s *engine) promptQuery(e *edit, account *gateway.Account, lead payment.TransactionID) bool {
	s.setQueryPolicy(e.Payment, account)
	return e.PromptUnsigned(lead, e.now)
}
