package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/recaudo/recaudo/sandbox"
)

const (
	apiKey        = "rk_for_the_benchmark_only"
	authorization = "Authorization: Bearer " + apiKey
	// bySignature names a gateway that is never called.
	bySignature = `proof = "signature"` + "\n" + `base_url = "http://127.0.0.1:1"`
)

// recaudo is the built binary, serving a database of its own.
type recaudo struct {
	*process
	*database
}

// withRecaudo serves a PayU account, whose settings end with some more, for as long as the work takes.
func (b *bench) withRecaudo(ctx context.Context, e engine, more string, work func(recaudo) error) error {
	return b.withPlace(e, func(db *database, port string) error {
		settings := filepath.Join(b.folder, "recaudo.toml")
		err := os.WriteFile(settings, fmt.Appendf(nil, `listen = "127.0.0.1:%s"
database = %q
[[keys]]
name = "shop"
secret = %q
[accounts.payu]
gateway = "payu"
mode = "test"
country = "CO"
tax_rate = "0"
merchant_id = %q
account_id = %q
api_key = %q
%s`, port, db.url, apiKey, sandbox.PayUMerchantID, sandbox.PayUAccountID, sandbox.PayUAPIKey, more), 0o600)
		if err != nil {
			return err
		}
		server, err := b.launch(ctx, exec.Command(b.binary(), "serve", "--config", settings), port, `"serving"`)
		if err != nil {
			return err
		}
		defer server.stop()
		return work(recaudo{server, db})
	})
}

// creation is the request for an order's payment, with some more members.
func (o orders) creation(i int, header, more string) []byte {
	return post("/v1/payments", header, fmt.Sprintf(`{"account": "payu", "reference": %[1]q, "amount": "100.00", "currency": "USD",
		"description": "Pedido de café", "buyer": {"email": "%[1]s@example.com"}, "return_url": "https://shop.example.com/orders/%[1]s"%s}`, o.reference(i), more))
}

// create makes payments that PayU knows by the baseline's references.
func (r recaudo) create(ctx context.Context, o orders) error {
	_, err := load(ctx, r.address, o.count, func(c *connection, i int) error {
		_, err := c.send(o.creation(i, authorization, fmt.Sprintf(`, "gateway_reference": %q`, o.reference(i))))
		return err
	})
	return err
}

// sell creates payments, and times their approvals.
func (r recaudo) sell(ctx context.Context, o orders) (result, error) {
	if err := r.create(ctx, o); err != nil {
		return result{}, err
	}
	return o.approve(ctx, r.process)
}

func (r recaudo) expectPaid(count int) error {
	return r.expect(count, `SELECT count(*) FROM payments`, `SELECT count(*) FROM payments WHERE status = 'paid'`,
		`SELECT count(*) FROM notifications`, `SELECT count(*) FROM events WHERE type = 'payment.paid'`)
}
