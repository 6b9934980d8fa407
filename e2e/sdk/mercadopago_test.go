package sdk

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mercadopago/sdk-go/pkg/config"
	"github.com/mercadopago/sdk-go/pkg/payment"
	"github.com/mercadopago/sdk-go/pkg/preference"
	"github.com/mercadopago/sdk-go/pkg/refund"

	"github.com/recaudo/recaudo/sandbox"
)

// confined sends every request to one host, with no proxy and no redirects.
// The SDK's base URL is a constant that names the real API.
type confined struct {
	host      string
	transport http.Transport
}

func (c *confined) Do(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.URL.Scheme, r.URL.Host, r.Host = "http", c.host, c.host
	return c.transport.RoundTrip(r)
}

func TestMercadoPagosSDKIsPaidAndRefunds(t *testing.T) {
	ctx := t.Context()
	gateways := sandbox.Start(t, sandbox.Options{})
	client := &confined{host: strings.TrimPrefix(gateways.URL(), "http://")}
	cfg, err := config.New(sandbox.MercadoPagoPeruToken, config.WithHTTPClient(client))
	must(t, err)
	payments, refunds := payment.NewClient(cfg), refund.NewClient(cfg)

	offer, err := preference.NewClient(cfg).Create(ctx, preference.Request{
		Items:             []preference.ItemRequest{{ID: "1042", Title: "Coffee", Quantity: 1, CurrencyID: "PEN", UnitPrice: 119.90}},
		ExternalReference: "order-1042",
		BackURLs:          &preference.BackURLsRequest{Success: "https://shop.example/back"},
		AutoReturn:        "approved",
		Expires:           true,
		ExpirationDateTo:  new(gateways.Now().Add(time.Hour).Truncate(time.Second)),
	})
	must(t, err)
	checkout, err := gateways.Open(ctx, offer.InitPoint, nil)
	must(t, err)
	back, err := gateways.Pay(ctx, checkout.ID, sandbox.Approve)
	must(t, err)
	id, err := strconv.Atoi(back.Fields.Get("payment_id"))
	must(t, err)

	wantPayment := func(want string) {
		t.Helper()
		p, err := payments.Get(ctx, id)
		must(t, err)
		shows(t, want, p.Status, p.ExternalReference, p.TransactionAmount, p.CurrencyID, p.TransactionAmountRefunded, len(p.Refunds))
	}
	wantPayment("approved order-1042 119.9 PEN 0 0")

	found, err := payments.Search(ctx, payment.SearchRequest{Filters: map[string]string{"external_reference": "order-1042"}})
	must(t, err)
	shows(t, "1 1", found.Paging.Total, len(found.Results))

	part, err := refunds.CreatePartialRefund(ctx, id, 20.50)
	must(t, err)
	shows(t, "approved 20.5", part.Status, part.Amount)
	wantPayment("approved order-1042 119.9 PEN 20.5 1")

	rest, err := refunds.Create(ctx, id)
	must(t, err)
	shows(t, "approved 99.4", rest.Status, rest.Amount)
	wantPayment("refunded order-1042 119.9 PEN 119.9 2")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func shows(t *testing.T, want string, values ...any) {
	t.Helper()
	if got := strings.TrimSpace(fmt.Sprintln(values...)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
