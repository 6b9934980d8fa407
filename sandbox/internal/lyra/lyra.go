// Package lyra simulates the hosted payment page of Lyra's platform, which
// Izipay sells as Mi Cuenta Web.
package lyra

import (
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Gateway names this simulator.
const Gateway sim.Gateway = "izipay"

// The shop and test key of Lyra's guide, and a production key of our own.
const (
	SiteID        = "12345678"
	TestKey       = "1122334455667788"
	ProductionKey = "8877665544332211"
)

var profile = sim.Profile{
	Gateway:    Gateway,
	Name:       "Izipay",
	Path:       "/vads-payment/",
	AcceptsGET: true,
	Keys:       []string{TestKey, ProductionKey},
	Credentials: []sim.Fact{
		{Name: "vads_site_id", Value: SiteID},
		{Name: "TEST key", Value: TestKey},
		{Name: "PRODUCTION key", Value: ProductionKey},
	},
	Cards: []sim.CardHint{
		{Outcome: sim.Approve, Text: acceptedVisa},
		{Outcome: sim.Decline, Text: noFundsVisa},
	},
}

type simulator struct {
	core  *sim.Core
	spent map[transID]bool
}

// transID is unique within a UTC day, whatever its case.
type transID struct{ mode, day, id string }

// New makes the simulator.
func New(core *sim.Core) sim.Simulator {
	return &simulator{core: core, spent: map[transID]bool{}}
}

func (*simulator) Profile() *sim.Profile { return &profile }

func (s *simulator) Open(fields url.Values) (sim.Session, error) {
	f, err := readForm(fields, s.core.Now())
	if err != nil {
		return nil, err
	}
	id := transID{f.get("ctx_mode"), f.get("trans_date")[:8], strings.ToLower(f.get("trans_id"))}
	if s.spent[id] {
		return nil, f.refuse("03", "trans_id", "has been used on this UTC day; every form needs a new one")
	}
	s.spent[id] = true
	return newSession(s.core, f), nil
}
