package main

import "context"

// growth times confirmations as one database fills with paid payments, each with its message and event.
func (b *bench) growth(ctx context.Context, e engine) error {
	return b.withRecaudo(ctx, e, bySignature, func(r recaudo) error {
		var first result
		stored := 0
		sell := func(count int) (result, error) {
			stored += count
			return r.sell(ctx, orders{stored - count + 1, count})
		}
		for i, size := range b.Stored {
			for stored < size {
				if _, err := sell(min(b.Orders, size-stored)); err != nil {
					return err
				}
			}
			var runs []result
			for range b.Runs {
				run, err := sell(b.Orders)
				if runs = append(runs, run); err != nil {
					return err
				}
			}
			if i == 0 {
				first = median(runs)
			}
			b.print("  with %7d stored: %v; %s the first rate", size, median(runs), ratio(median(runs).perSecond, first.perSecond))
		}
		peak, err := r.megabytes("VmHWM")
		if err != nil {
			return err
		}
		b.print("  in at most %d MB", peak)
		return r.expectPaid(stored)
	})
}
