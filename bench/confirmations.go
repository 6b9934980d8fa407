package main

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
)

// confirmations gives Recaudo and the baseline the same approvals, in turn, each on a new database.
func (b *bench) confirmations(ctx context.Context, e engine) error {
	work := orders{1, b.Orders}
	workers, err := b.bestWorkers(ctx, e, work)
	if err != nil {
		return err
	}
	var ours, theirs []result
	var peak int
	for range b.Runs {
		run, err := b.baseline(ctx, e, workers, work)
		if theirs = append(theirs, run); err != nil {
			return err
		}
		err = b.withRecaudo(ctx, e, bySignature, func(r recaudo) error {
			run, err := r.sell(ctx, work)
			if err != nil {
				return err
			}
			memory, err := r.megabytes("VmHWM")
			ours, peak = append(ours, run), max(peak, memory)
			return cmp.Or(err, r.expectPaid(work.count))
		})
		if err != nil {
			return err
		}
	}
	baseline, recaudo := median(theirs), median(ours)
	b.print("  baseline  %v, with %d workers", baseline, workers)
	b.print("  Recaudo   %v, in at most %d MB", recaudo, peak)
	b.print("  rate %s, p99 %s", ratio(recaudo.perSecond, baseline.perSecond), ratio(recaudo.p99, baseline.p99))
	return nil
}

func (b *bench) bestWorkers(ctx context.Context, e engine, work orders) (int, error) {
	rates := map[int]int{}
	for _, workers := range b.Workers {
		if len(b.Workers) == 1 {
			break
		}
		run, err := b.baseline(ctx, e, workers, work)
		if err != nil {
			return 0, err
		}
		rates[workers] = run.perSecond
		b.print("  trying %2d PHP workers: %v", workers, run)
	}
	return slices.MaxFunc(b.Workers, func(a, b int) int { return rates[a] - rates[b] }), nil
}

func (b *bench) baseline(ctx context.Context, e engine, workers int, work orders) (run result, err error) {
	err = b.withPlace(e, func(db *database, port string) error {
		serve := exec.Command("bash", filepath.Join(b.root, "bench/baseline/serve"), port, strconv.Itoa(work.count), db.dsn)
		serve.Env = append(os.Environ(), "WORKERS="+strconv.Itoa(workers), "PATH="+os.Getenv("PATH")+":/usr/sbin")
		server, err := b.launch(ctx, serve, port, "ready ")
		if err != nil {
			return err
		}
		defer server.stop()
		if run, err = work.approve(ctx, server); err != nil {
			return err
		}
		return db.expect(work.count, `SELECT count(*) FROM orders WHERE status = 'paid'`, `SELECT count(*) FROM notifications`, `SELECT count(*) FROM events`)
	})
	return run, err
}
