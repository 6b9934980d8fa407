package statements

import (
	"cmp"
	"context"
	"hash/maphash"

	"golang.org/x/sync/errgroup"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/statement"
)

// stager writes a file's movements a batch at a time, so that notifications commit in between.
type stager struct {
	store   *store.Store
	held    *hold
	id      store.StatementID
	account payment.AccountID
	// writing commits one batch while the next is read.
	writing *errgroup.Group
	batch   []store.Movement
	count   int
	marker  store.Marker
	// ids has a hash of each movement that has an id of its own.
	ids  map[uint64]struct{}
	seed maphash.Seed
}

// stage ends with the commit that makes the movements count.
func (s *Statements) stage(ctx context.Context, h *hold, r report, progress func(movements, payments int)) error {
	writing, whileWriting := errgroup.WithContext(ctx)
	writing.SetLimit(1)
	w := &stager{
		store: s.env.Store, held: h, id: h.read().ID, account: h.read().Account, writing: writing,
		marker: store.Marker{Account: h.read().Account, Zone: r.zone}, ids: map[uint64]struct{}{}, seed: maphash.MakeSeed(),
	}
	covers, err := r.layout.Read(r.file, func(m statement.Movement) error {
		if err := r.check(m, s.env.Now()); err != nil {
			return err
		}
		w.add(m)
		if len(w.batch) < store.MatchBatch {
			return nil
		}
		progress(w.count, 0)
		return cmp.Or(w.flush(ctx), whileWriting.Err())
	})
	if err == nil {
		err = w.flush(ctx)
	}
	if err := cmp.Or(writing.Wait(), err); err != nil {
		return err
	}
	known, err := s.env.Store.CountKnownMovements(ctx, h.read().ID)
	if err != nil {
		return err
	}
	return h.commit(new(store.Change), func(st *store.Statement) {
		st.State = store.Applying
		st.Movements = w.count
		st.NewMovements = w.count - known
		st.Covers = covers
	})
}

func (w *stager) add(m statement.Movement) {
	if m.ID != "" {
		id := maphash.String(w.seed, m.ID+" "+m.Amounts.Net().String())
		if _, isRepeated := w.ids[id]; isRepeated {
			return
		}
		w.ids[id] = struct{}{}
	}
	w.batch = append(w.batch, store.Movement{Movement: m, Source: string(w.id)})
	w.count++
}
func (w *stager) flush(ctx context.Context) error {
	if err := w.store.MatchMovements(ctx, w.account, w.batch); err != nil {
		return err
	}
	for i := range w.batch {
		w.marker.Mark(&w.batch[i])
	}
	var change store.Change
	change.AddMovements(w.account, w.batch)
	w.batch = w.batch[:0]
	w.writing.Go(func() error { return w.held.commit(&change, nil) })
	return nil
}
