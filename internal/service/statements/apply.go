package statements

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/statement"
)

// finish takes a statement from any state to its end. It may be repeated.
func (s *Statements) finish(ctx context.Context, h *hold, progress func(payments int)) error {
	st := h.read()
	if st.State == store.Staging {
		return s.env.Store.DeleteStatement(st)
	}
	if err := s.tellPayments(ctx, h, progress); err != nil {
		return err
	}
	if st.State == store.Applying {
		return h.commit(new(store.Change), func(st *store.Statement) { st.State = store.Imported })
	}
	if err := h.commit(new(store.Change), func(st *store.Statement) { st.State = store.Staging }); err != nil {
		return err
	}
	return s.env.Store.DeleteStatement(h.read())
}

// tellPayments goes through those that the statement has, and then those that it should perhaps have had.
func (s *Statements) tellPayments(ctx context.Context, h *hold, progress func(payments int)) error {
	st := h.read()
	periods, err := s.env.Store.CoveredPeriods(ctx, st.Account)
	if err != nil {
		return err
	}
	common := payment.Evidence{Periods: joined(periods), DatedByRelease: s.isDatedByRelease(ctx, st.Account)}
	named, err := s.env.Store.PaymentsInStatement(ctx, st.ID)
	if err != nil {
		return err
	}
	var told int
	tell := func(payments []payment.ID) error {
		group, ctx := errgroup.WithContext(ctx)
		group.SetLimit(batchesAtOnce)
		for batch := range slices.Chunk(payments, store.MatchBatch) {
			group.Go(func() error { return s.tellBatch(ctx, h, batch, common) })
			told += len(batch)
			progress(told)
		}
		return group.Wait()
	}
	if err := tell(named); err != nil {
		return err
	}
	if st.Covers.From.IsZero() {
		return nil
	}
	return s.env.Store.EachPaidWithoutSale(ctx, st.Account, paidAround(st.Covers, common.DatedByRelease), tell)
}

func (s *Statements) isDatedByRelease(ctx context.Context, id payment.AccountID) bool {
	account, err := s.accounts.Get(ctx, id)
	return err == nil && account.Driver.Statement.DatedByRelease
}

// paidAround is when the payments were paid on which a period can have a bearing. A voucher may be paid long after it
// was made, and money may be released long after it was paid.
func paidAround(covers statement.Period, datedByRelease bool) statement.Period {
	const day = 24 * time.Hour
	around := statement.Period{From: covers.From.Add(-day), Until: covers.Until.Add(31 * day)}
	if datedByRelease {
		around.From = covers.From.Add(-90 * day)
	}
	return around
}

// joined takes periods earliest first, and makes one of those that touch.
func joined(periods []statement.Period) (whole []statement.Period) {
	for _, next := range periods {
		last := len(whole) - 1
		switch {
		case last < 0 || next.From.After(whole[last].Until):
			whole = append(whole, next)
		case next.Until.After(whole[last].Until):
			whole[last].Until = next.Until
		}
	}
	return whole
}

// batchesAtOnce lets one batch be read while another is written. More would make a notification wait longer for its commit.
const batchesAtOnce = 2

func (s *Statements) tellBatch(ctx context.Context, h *hold, batch []payment.ID, common payment.Evidence) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	movements, err := s.env.Store.MovementsOf(ctx, batch)
	if err != nil {
		return err
	}
	id := h.read().ID
	var change store.Change
	var differing int
	var mu sync.Mutex
	var group errgroup.Group
	filter := store.PaymentFilter{IDs: batch, Page: store.Page{Limit: len(batch)}}
	readErr := s.env.Store.EachPayment(ctx, filter, func(record *store.Record) error {
		evidence := common
		evidence.Movements = movements[record.ID]
		group.Go(func() error {
			differences, err := s.worker.RecordStatements(ctx, record, evidence)
			mu.Lock()
			defer mu.Unlock()
			change.AddDifferences(id, record.ID, differences)
			differing += len(differences)
			return err
		})
		return nil
	})
	if err := cmp.Or(group.Wait(), readErr); err != nil || differing == 0 {
		return err
	}
	return h.commit(&change, nil)
}
