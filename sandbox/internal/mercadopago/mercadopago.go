// Package mercadopago simulates Mercado Pago's Checkout Pro: preferences, the
// payment page, webhooks, and the APIs for payments, merchant orders and refunds.
package mercadopago

import (
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Gateway names this simulator.
const Gateway sim.Gateway = "mercadopago"

// Mercado Pago publishes no shared test account, so these are made up.
const (
	ColombiaToken = "APP_USR-sandbox-co"
	PeruToken     = "APP_USR-sandbox-pe"
	WebhookSecret = "sandbox-webhook-secret"
)

var profile = sim.Profile{
	Gateway:    Gateway,
	Name:       "Mercado Pago",
	Path:       "/checkout/v1/redirect/",
	AcceptsGET: true,
	Keys:       []string{ColombiaToken, PeruToken, WebhookSecret},
	Credentials: []sim.Fact{
		{Name: "Access token (CO)", Value: ColombiaToken},
		{Name: "Access token (PE)", Value: PeruToken},
		{Name: "Webhook secret", Value: WebhookSecret},
		{Name: "Preferences API", Value: preferencesPath},
	},
	Cards: []sim.CardHint{
		{Outcome: sim.Approve, Text: visa + " · APRO · 123"},
		{Outcome: sim.Decline, Text: visa + " · OTHE · 123"},
		{Outcome: sim.Pending, Text: visa + " · CONT · 123"},
	},
}

const day = 24 * time.Hour

// seller is an account, which belongs to one country.
type seller struct {
	id                      int64
	site, country, currency string
	wholeAmounts            bool
	cash                    means
	refundWindow            time.Duration
}

var (
	colombia = &seller{1000000001, "MCO", "CO", "COP", true, means{method: "efecty", kind: "ticket"}, 180 * day}
	peru     = &seller{1000000002, "MPE", "PE", "PEN", false, means{method: "pagoefectivo_atm", kind: "atm"}, 90 * day}

	sellers = map[string]*seller{ColombiaToken: colombia, PeruToken: peru}
)

func (s *seller) nickname() string { return "TESTUSER" + digits(s.id) }

// clientID is that of the seller's one application.
func (s *seller) clientID() string { return "700000" + digits(s.id) }

type simulator struct {
	core   *sim.Core
	lastID int64

	preferences map[string]*preference
	payments    map[string]*payment
	orders      map[string]*merchantOrder
	cardTokens  map[string]cardToken
	// These three are oldest first.
	history      []*payment
	offers       []*preference
	orderHistory []*merchantOrder

	refundKeys  map[idempotencyKey]refundRequest
	paymentKeys map[idempotencyKey]*payment
}

// New makes the simulator.
func New(core *sim.Core) sim.Simulator {
	// Real ids have 12 digits. Starting from the time keeps a restarted
	// simulator from reusing those that a shop has stored.
	return &simulator{
		core: core, lastID: time.Now().UnixMilli() / 10,
		preferences: map[string]*preference{}, payments: map[string]*payment{}, orders: map[string]*merchantOrder{},
		cardTokens: map[string]cardToken{}, refundKeys: map[idempotencyKey]refundRequest{}, paymentKeys: map[idempotencyKey]*payment{},
	}
}

func (*simulator) Profile() *sim.Profile { return &profile }

func (s *simulator) nextID() int64 {
	s.lastID++
	return s.lastID
}
