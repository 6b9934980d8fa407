package wompi

import (
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// The secrets are the examples in Wompi's documentation.
var documented = Account{
	PublicKey: "pub_prod_example", PrivateKey: "prv_prod_example", Live: true,
	IntegritySecret: "prod_integrity_Z5mMke9x0k8gpErbDqwrJXMqsI6SFli6", EventsSecret: "prod_events_OcHnIzeBl5socpwByQ4hA52Em3USQ93Z",
}

func cop(minor int64) money.Amount { return money.New(minor, money.COP) }

func TestIntegrityIsALowerCasePlainHashThatCoversTheExpirySent(t *testing.T) {
	expiry := time.Date(2023, 6, 9, 15, 28, 50, 0, time.FixedZone("Bogota", -5*3600))
	for _, c := range []struct {
		reference  string
		expiry     time.Time
		sent, want string
	}{
		{"sk8-438k4-xmxm392-sn2m", time.Time{}, "", "37c8407747e595535433ef8f6a811d853cd943046624a0ec04662b17bbf33bf5"},
		{"sk8-438k4-xmxm392-sn2m", expiry, "2023-06-09T20:28:50.000Z", "e972f58e7de36b283fbb93d9318d39a54ffdff4e8e917b534f30d63c9d7bb89c"},
		{"AD002901221", time.Time{}, "", "3a4bd1f3e3edb5e88284c8e1e9a191fdf091ef0dfca9f057cb8f408667f054d0"},
		{"AD002901221", expiry, "2023-06-09T20:28:50.000Z", "28851dcdf888849054586439f6cdc97cd2654cb942ce95f6ed4d3d2aada54c26"},
	} {
		address, err := documented.CheckoutURL(Checkout{Reference: c.reference, Amount: cop(2490000), ExpiresAt: c.expiry})
		page, _ := url.Parse(address)
		if query := page.Query(); err != nil || query.Get("signature:integrity") != c.want || query.Get("expiration-time") != c.sent {
			t.Errorf("got %s, %v; want %s", address, err, c.want)
		}
		if signature, err := documented.SignCheckout(page.Query()); signature != c.want {
			t.Errorf("signed as %s, %v; want %s", signature, err, c.want)
		}
	}
}

func TestCentsAndTotalsBelowTheMinimumAreRefusedUpFront(t *testing.T) {
	for _, c := range []struct {
		amount, vat money.Amount
		rule        string
	}{
		{amount: cop(150050), rule: "whole pesos"}, {amount: cop(149900), rule: "at least"}, {cop(160000), cop(25500), "at least"},
		{amount: cop(maxCents + 100), rule: "at most"}, {amount: money.New(200000, money.USD), rule: "must be COP"},
		{cop(200000), cop(300000), "part of the amount"},
	} {
		_, err := documented.CheckoutURL(Checkout{Reference: "r", Amount: c.amount, VAT: c.vat})
		if !errors.Is(err, wire.ErrNotSent) || !strings.Contains(err.Error(), c.rule) {
			t.Errorf("%v: got %v, want %q", c.amount, err, c.rule)
		}
	}
	if _, err := documented.CheckoutURL(Checkout{Reference: "r", Amount: cop(150000)}); err != nil {
		t.Errorf("the minimum itself: %v", err)
	}
}

func TestSwappedSecretsAreRefusedAndNeverPrinted(t *testing.T) {
	swapped := documented
	swapped.IntegritySecret, swapped.EventsSecret = documented.EventsSecret, documented.IntegritySecret
	text := fmt.Sprintf("%v %#v", swapped.Validate(), Client{Account: swapped})
	if !strings.HasPrefix(text, "integrity_secret") || strings.Contains(text, "OcHn") || strings.Contains(text, "Z5mM") {
		t.Error(text)
	}
}

const (
	trueChecksum = "5a18ec5e8fdb7df463e9f94774cba8f583ba21bd04a09ceff2ea68a4bc0aefbe"
	usualList    = `"transaction.id","transaction.status","transaction.amount_in_cents"`
)

func event(properties, checksum string) string {
	return `{"event":"transaction.updated","timestamp":1530291411,"data":{"copy":"1234-1610641025-49201APPROVED4490000",
		"transaction":{"id":"1234-1610641025-49201","status":"APPROVED","amount_in_cents":4490000,"reference":"order"}},
		"signature":{"properties":[` + properties + `],"checksum":"` + checksum + `"}}`
}

func TestAnOldEventVerifiesInEitherHexCase(t *testing.T) {
	want := &Event{Type: EventTransactionUpdated, TransactionID: "1234-1610641025-49201", Status: StatusApproved, Reference: "order"}
	for _, checksum := range []string{trueChecksum, strings.ToUpper(trueChecksum)} {
		if got, err := documented.ParseEvent([]byte(event(usualList, checksum))); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestOnlyWhatCanBeReadIsSigned(t *testing.T) {
	if checksum, err := documented.SignEvent([]byte(event(usualList, ""))); checksum != trueChecksum {
		t.Errorf("got %s, %v", checksum, err)
	}
	_, garbled := documented.SignEvent([]byte("id=1"))
	_, partial := documented.SignCheckout(url.Values{"reference": {"r"}})
	if !errors.Is(garbled, wire.ErrMalformed) || !errors.Is(partial, wire.ErrMalformed) {
		t.Errorf("got %v and %v", garbled, partial)
	}
}

func TestBadEventsAreRefused(t *testing.T) {
	shortened := digest("1234-1610641025-49201" + "1530291411" + documented.EventsSecret)
	for name, c := range map[string]struct {
		body string
		want error
	}{
		"the misprinted checksum":  {event(usualList, "3476DDA50F64CD7CBD160689640506FEBEA93239BC524FC0469B2C68A3CC8BD0"), wire.ErrSignature},
		"a shortened list":         {event(`"transaction.id"`, shortened), wire.ErrSignature},
		"a list that names a copy": {event(`"copy"`, trueChecksum), wire.ErrSignature},
		"a changed amount":         {strings.Replace(event(usualList, trueChecksum), ":4490000", ":100", 1), wire.ErrSignature},
		"the other environment":    {strings.Replace(event(usualList, trueChecksum), "{", `{"environment":"test",`, 1), wire.ErrAccount},
		"no checksum":              {event(usualList, ""), wire.ErrSignature},
		"not JSON":                 {"id=1", wire.ErrMalformed},
	} {
		if _, err := documented.ParseEvent([]byte(c.body)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
