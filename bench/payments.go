package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http/httptest"
	"net/url"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// wholePayments has each connection play a shop and its buyer: create, attempt, the simulator's notification, the
// confirming query and the webhook. The simulator shares the processor.
func (b *bench) wholePayments(ctx context.Context, e engine) error {
	var runs []result
	var size, peak int
	for range b.Runs {
		gateways := sandbox.New(sandbox.Options{})
		gateway, shop := httptest.NewServer(gateways), newShop()
		settings := fmt.Sprintf("api_login = %q\nbase_url = %q", sandbox.PayUAPILogin, gateway.URL) + shop.settings()
		err := b.withRecaudo(ctx, e, settings, func(r recaudo) error {
			empty, err := r.bytes()
			if err != nil {
				return err
			}
			work := orders{1, b.Orders}
			run, err := load(ctx, r.address, work.count, func(c *connection, i int) error { return buy(ctx, c, gateways, shop, work, i) })
			if err != nil {
				return err
			}
			full, sizeErr := r.bytes()
			memory, memoryErr := r.megabytes("VmHWM")
			runs, size, peak = append(runs, run), (full-empty)/work.count, max(peak, memory)
			return cmp.Or(sizeErr, memoryErr, r.expectPaid(work.count))
		})
		gateways.Close()
		gateway.Close()
		shop.Close()
		if err != nil {
			return err
		}
	}
	b.print("  %v, in at most %d MB", median(runs), peak)
	b.print("  %d bytes stored per payment", size)
	return nil
}

func buy(ctx context.Context, c *connection, gateways *sandbox.Sandbox, shop *shop, work orders, i int) error {
	var p view.Payment
	call := func(request []byte) error {
		answer, err := c.send(request)
		if err != nil {
			return err
		}
		return json.Unmarshal(answer, &p)
	}
	if err := call(work.creation(i, authorization+"\r\nIdempotency-Key: "+work.reference(i), "")); err != nil {
		return err
	}
	if err := call(post("/v1/payments/"+string(p.ID)+"/attempts", authorization, `{"method": "hosted"}`)); err != nil {
		return err
	}
	form := url.Values{}
	for name, value := range p.NextAction.Fields {
		form.Set(name, value)
	}
	checkout, err := gateways.Open(ctx, p.NextAction.URL, form)
	if err != nil {
		return err
	}
	if _, err := gateways.Pay(ctx, checkout.ID, sandbox.Approve); err != nil {
		return err
	}
	_, err = shop.awaitPaid(p.Reference)
	return err
}
