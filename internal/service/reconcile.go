package service

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	queryTimeout = 30 * time.Second
	// shortWait is worth holding a worker for; a later turn is written down instead.
	shortWait = 500 * time.Millisecond
)

// Tend does what a payment's due time asked for: a query, a queued refund, or just the passing of time.
// It is the same for every gateway.
func (s *Service) Tend(ctx context.Context, id payment.ID) error {
	record, err := s.store.Payment(ctx, id)
	if err != nil {
		return err
	}
	account, err := s.accountOf(ctx, record.Payment)
	if isKind(err, payment.KindConflict) {
		return s.tendWithout(ctx, record, err)
	} else if err != nil {
		return err
	}
	// Time passes first, so that expiry never waits on a gateway.
	if err := s.note(ctx, record, func(e *edit) { s.watch(e.Payment, account) }); err != nil {
		return err
	}
	if err := s.queryIfDue(ctx, record, account); err != nil && !isKind(err, payment.KindGateway) {
		return err
	}
	if err := s.stopIfDue(ctx, record, account); err != nil {
		return err
	}
	if err := s.closeIfDue(ctx, record, account); err != nil {
		return err
	}
	return s.sendQueuedRefund(ctx, record, account)
}

// tendWithout backs off as if the gateway were down, since the account may come back.
func (s *Service) tendWithout(ctx context.Context, record *store.Record, cause error) error {
	return s.note(ctx, record, func(e *edit) {
		if at := e.QueryAt(); !at.IsZero() && !at.After(e.now) {
			e.Queried(e.now, nil, false, e.now)
		}
		if e.StopIsDue(e.now) {
			e.RecordStopped(nil, e.now)
		}
		if e.ClosingIsDue(e.now) {
			e.RecordClosing(nil, false, e.now)
		}
		if refund := e.StartRefund(e.now); refund != nil {
			e.EndRefund(refund.ID, payment.Reply{Stage: payment.StageQueued, Failure: cause.Error()}, e.now)
		}
	})
}

// watch tells a payment whether, and how soon, its gateway can be asked.
func (s *Service) watch(p *payment.Payment, account *gateway.Account) {
	p.Watch.Barred = p.Watch.Barred && account.Querier != nil
	// An account that may not query, and whose proof does not need it, is nearly as one without API credentials.
	doesWithout := p.Watch.Barred && account.Proof != gateway.ProofQuery
	p.Watch.Every = 0
	if account.Querier != nil && !doesWithout {
		p.Watch.Every = s.config.ReconcileAfter
	}
}

func (s *Service) queryIfDue(ctx context.Context, record *store.Record, account *gateway.Account) error {
	now := s.Now()
	if at := record.QueryAt(); at.IsZero() || at.After(now) {
		return nil
	}
	if record.Watch.Turn.IsZero() && !record.Pressing(now) {
		wait := account.Queries.ReserveN(now, 1).DelayFrom(now)
		if wait > shortWait {
			return s.note(ctx, record, func(e *edit) { e.Watch.Turn = now.Add(wait) })
		}
		time.Sleep(wait)
	}
	return s.ask(ctx, record, account, queryTimeout)
}

// ask queries the gateway and applies its answer.
func (s *Service) ask(ctx context.Context, record *store.Record, account *gateway.Account, timeout time.Duration) error {
	if err := account.Need(gateway.CanQuery); err != nil {
		return err
	}
	began := s.Now()
	// What was prompted or claimed before this moment must be in what the adapter sees.
	if err := s.reload(ctx, record); err != nil {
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
		s.log.WarnContext(ctx, "a query failed", "payment", record.ID, "account", account.ID, "error", failure)
	}
	if err := s.disownOthersCharges(ctx, record.Payment, answer); err != nil {
		return err
	}
	if err := s.fileRecurrences(ctx, record.Payment, answer); err != nil {
		return err
	}
	err := s.note(ctx, record, func(e *edit) {
		news := e.Queried(began, answer, failure == nil, e.now)
		e.RecordBarred(errors.Is(failure, gateway.ErrQueriesBarred))
		s.watch(e.Payment, account)
		by, _ := ctx.Value(askerKey{}).(Caller)
		e.record(by, "query", queryResult(news, failure))
	})
	if err == nil && failure != nil {
		return gatewayFailed(account, failure)
	}
	return err
}

// disownOthersCharges keeps one transaction from paying two orders.
func (s *Service) disownOthersCharges(ctx context.Context, p *payment.Payment, answer []payment.Observation) error {
	for i, seen := range answer {
		if seen.OwnReference == "" {
			continue
		}
		owner, err := s.store.PaymentByReference(ctx, p.Account, seen.OwnReference)
		if unlessNotFound(err) != nil {
			return err
		}
		answer[i].Foreign = seen.Foreign || err == nil && owner.ID != p.ID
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
func (s *Service) Sync(ctx context.Context, caller Caller, id payment.ID) (*payment.Payment, error) {
	record, account, err := s.paymentAndAccount(ctx, caller, id, gateway.CanQuery)
	if err != nil {
		return nil, err
	}
	err = s.ask(context.WithValue(ctx, askerKey{}, caller), record, account, queryTimeout)
	return record.Payment, err
}

// prompt asks for a query on anyone's say-so, and reports whether it added one. The model bounds the rate.
func (s *Service) prompt(e *edit, account *gateway.Account, lead payment.TransactionID) bool {
	s.watch(e.Payment, account)
	if !e.Prompt(e.now) {
		return false
	}
	e.FollowLead(lead, false, e.now)
	return true
}
