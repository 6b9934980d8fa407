package main

import (
	"context"
	"math/rand/v2"
	"time"
)

// webhookDelay times single notifications, from before each is sent until the shop's webhook arrives.
func (b *bench) webhookDelay(ctx context.Context, e engine) error {
	shop := newShop()
	defer shop.Close()
	return b.withRecaudo(ctx, e, bySignature+shop.settings(), func(r recaudo) error {
		// Long enough for the work that follows a start.
		time.Sleep(3 * time.Second)
		idle, err := r.megabytes("VmRSS")
		if err != nil {
			return err
		}
		work := orders{1, b.Samples}
		if err := r.create(ctx, work); err != nil {
			return err
		}
		c, err := dial(r.address)
		if err != nil {
			return err
		}
		defer c.Close()
		took, started := make([]time.Duration, work.count), time.Now()
		for i := range took {
			// An uneven pause, so that the samples cannot fall in step with a poll.
			time.Sleep(50*time.Millisecond + rand.N(100*time.Millisecond))
			if took[i], err = timeWebhook(c, shop, work, i); err != nil {
				return err
			}
		}
		delay := summarize(took, time.Since(started))
		b.print("  notification to webhook: p50 %v, p99 %v", delay.p50.Round(100*time.Microsecond), delay.p99.Round(100*time.Microsecond))
		b.print("  idle after its start: %d MB", idle)
		return r.expectPaid(work.count)
	})
}

func timeWebhook(c *connection, shop *shop, work orders, i int) (time.Duration, error) {
	request, err := work.approval(i)
	if err != nil {
		return 0, err
	}
	sent := time.Now()
	if _, err := c.send(request); err != nil {
		return 0, err
	}
	arrived, err := shop.awaitPaid(work.reference(i))
	return arrived.Sub(sent), err
}
