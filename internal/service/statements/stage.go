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
	report  report
	batch   []store.Movement
	count   int
	// alike counts the movements with each fingerprint, and ids has a hash of each movement's own id.
	alike map[store.Fingerprint]int32
	ids   map[uint64]struct{}
	seed  maphash.Seed
}

// stage ends with the commit that makes the movements count.
func (s *Statements) stage(ctx context.Context, h *hold, r report, progress func(movements, payments int)) error {
	writing, whileWriting := errgroup.WithContext(ctx)
	writing.SetLimit(1)
	w := &stager{
		store: s.env.Store, held: h, id: h.read().ID, account: h.read().Account, writing: writing, report: r,
		alike: map[store.Fingerprint]int32{}, ids: map[uint64]struct{}{}, seed: maphash.MakeSeed(),
	}
	covers, err := r.layout.Read(r.file, func(m statement.Movement) error {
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

// add leaves out a movement that the file repeats under its own id, as when two files were pasted together.
// Without such an id, two equal rows may both be real.
func (w *stager) add(m statement.Movement) {
	fingerprint := store.FingerprintOf(w.account, m, w.report.zone)
	if m.ID != "" {
		id := maphash.String(w.seed, m.ID) ^ uint64(fingerprint)
		if _, isRepeated := w.ids[id]; isRepeated {
			return
		}
		w.ids[id] = struct{}{}
	}
	w.batch = append(w.batch, store.Movement{Movement: m, Source: string(w.id), Fingerprint: fingerprint.Repeat(int(w.alike[fingerprint]))})
	w.alike[fingerprint]++
	w.count++
}

func (w *stager) flush(ctx context.Context) error {
	if err := w.store.MatchMovements(ctx, w.account, w.batch); err != nil {
		return err
	}
	var change store.Change
	change.AddMovements(w.account, w.batch)
	w.batch = w.batch[:0]
	w.writing.Go(func() error { return w.held.commit(&change, nil) })
	return nil
}
