// Package statements imports the gateways' reports, holds them against the payments, and sums them for the accountant.
//
// An import stages a file's movements (stage.go), makes them count in one commit, and then tells the payments
// (apply.go). Whatever a crash leaves is finished by whoever next takes the statement's hold (hold.go).
package statements

import (
	"context"
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/store"
)

// Statements are the imported files.
type Statements struct {
	env      *core.Env
	accounts *accounts.Directory
	worker   payments.Worker
	// turn holds a token during an import or an undoing. One at a time bounds a node's memory.
	turn chan struct{}
}

// New makes a Statements.
func New(env *core.Env, directory *accounts.Directory, worker payments.Worker) *Statements {
	return &Statements{env, directory, worker, make(chan struct{}, 1)}
}

// Result is a statement with its first differences.
type Result struct {
	store.Statement
	Differences []Difference
	// OfPayments counts all the differences that concern a payment, and Outside the sales that were not made through Recaudo.
	OfPayments, Outside int
}

// Total counts all the differences, listed or not.
func (r Result) Total() int { return r.OfPayments + r.Outside }

// Difference is one that the import found.
type Difference struct {
	store.Difference
	// IsOpen is false once a query has explained it, or a person has looked at it. An outside sale is never open.
	IsOpen bool
}

// maxListed keeps an answer small. The accountant's CSV has every outside sale, and the review list every flagged payment.
const maxListed = 1000

// List lists statements, newest first, without their differences.
func (s *Statements) List(ctx context.Context, caller access.Caller, l core.Listing) (core.Page[store.Statement], error) {
	page, err := caller.Page(l)
	if err != nil {
		return core.Page[store.Statement]{}, err
	}
	found, err := s.env.Store.Statements(ctx, page)
	return core.Paged(found, l, func(st store.Statement) store.StatementID { return st.ID }), err
}

func (s *Statements) inScope(ctx context.Context, caller access.Caller, id store.StatementID) (store.Statement, error) {
	st, err := s.env.Store.Statement(ctx, id)
	if err == nil && !caller.Sees(st.Account) {
		err = store.ErrNotFound
	}
	return st, core.NotFoundAs(err, "statement")
}

// Get reads a statement in the caller's scope.
func (s *Statements) Get(ctx context.Context, caller access.Caller, id store.StatementID) (Result, error) {
	st, err := s.inScope(ctx, caller, id)
	if err != nil {
		return Result{}, err
	}
	result := Result{Statement: st}
	if result.OfPayments, result.Outside, err = s.env.Store.CountDifferences(ctx, id); err != nil {
		return result, err
	}
	found, err := s.env.Store.Differences(ctx, id, maxListed)
	if err != nil {
		return result, err
	}
	open, err := s.openDifferences(ctx, found)
	for _, d := range found {
		isOpen := slices.ContainsFunc(open[d.Payment], func(still payment.Difference) bool { return still.Kind == d.Kind && still.Transaction == d.Transaction })
		result.Differences = append(result.Differences, Difference{d, isOpen})
	}
	return result, err
}

func (s *Statements) openDifferences(ctx context.Context, found []store.Difference) (map[payment.ID][]payment.Difference, error) {
	var ids []payment.ID
	for _, d := range found {
		if d.Payment != "" {
			ids = append(ids, d.Payment)
		}
	}
	open := map[payment.ID][]payment.Difference{}
	for batch := range slices.Chunk(ids, store.MatchBatch) {
		err := s.env.Store.EachPayment(ctx, store.PaymentFilter{IDs: batch}, func(record *store.Record) error {
			open[record.ID] = record.OpenDifferences()
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return open, nil
}
