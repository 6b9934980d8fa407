// Package wompi simulates Wompi Colombia's Web Checkout, events, and its API with direct payments.
package wompi

import (
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Gateway names this simulator.
const Gateway sim.Gateway = "wompi"

// The simulated merchant's credentials. Wompi publishes no shared test account.
const (
	PublicKey       = "pub_test_sandbox"
	PrivateKey      = "prv_test_sandbox"
	IntegritySecret = "test_integrity_sandbox"
	EventsSecret    = "test_events_sandbox"
)

const (
	merchantID  = 1000001
	environment = "test"
	currency    = "COP"
	timeLayout  = "2006-01-02T15:04:05.000Z"
)

var profile = sim.Profile{
	Gateway:    Gateway,
	Name:       "Wompi",
	Path:       "/p/",
	AcceptsGET: true,
	Keys:       []string{PrivateKey, IntegritySecret, EventsSecret},
	Credentials: []sim.Fact{
		{Name: "Public key", Value: PublicKey},
		{Name: "Private key", Value: PrivateKey},
		{Name: "Integrity secret", Value: IntegritySecret},
		{Name: "Events secret", Value: EventsSecret},
		{Name: "API", Value: "/v1"},
	},
	Cards: []sim.CardHint{
		{Outcome: sim.Approve, Text: approvedCard},
		{Outcome: sim.Decline, Text: declinedCard},
	},
}

type object = map[string]any

type simulator struct {
	core   *sim.Core
	serial int64

	transactions map[string]*transaction
	byReference  map[string][]*transaction // oldest first
	history      []*transaction            // oldest first
	consents     map[string]*consent
	cardTokens   map[string]cardToken
}

// New makes the simulator.
func New(core *sim.Core) sim.Simulator {
	// Starting from the time keeps a restarted simulator from reusing ids that a shop has stored.
	return &simulator{
		core: core, serial: time.Now().UnixMilli(),
		transactions: map[string]*transaction{}, byReference: map[string][]*transaction{},
		consents: map[string]*consent{}, cardTokens: map[string]cardToken{},
	}
}

func (*simulator) Profile() *sim.Profile { return &profile }

func (s *simulator) nextSerial() int64 {
	s.serial++
	return s.serial
}

// digest signs checkouts and events alike: a plain hash, not an HMAC.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
