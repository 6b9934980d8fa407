// Package lyra simulates the payment page, REST API and back office of Lyra's
// platform, which Izipay sells as Mi Cuenta Web.
package lyra

import (
	"fmt"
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

// demoSiteID is Lyra's public demo shop, which its SDKs' tests and examples call. Here it is another name for the same shop.
const demoSiteID = "69876357"

// The REST password of Lyra's demo shop, and one of our own for production.
const (
	TestPassword       = "testpassword_DEMOPRIVATEKEY23G4475zXZQ2UA5x7M"
	ProductionPassword = "prodpassword_SIMULATEDPRIVATEKEY8877665544332211"
)

// OfficePath is where the back office is served.
const OfficePath = "/vads-merchant/"

// mode is a vads_ctx_mode.
type mode string

const (
	testMode       mode = "TEST"
	productionMode mode = "PRODUCTION"
)

var (
	keys      = map[mode]string{testMode: TestKey, productionMode: ProductionKey}
	passwords = map[mode]string{testMode: TestPassword, productionMode: ProductionPassword}
)

var profile = sim.Profile{
	Gateway:    Gateway,
	Name:       "Izipay",
	Path:       "/vads-payment/",
	BackOffice: OfficePath,
	AcceptsGET: true,
	Keys:       []string{TestPassword, ProductionPassword, TestKey, ProductionKey},
	Credentials: []sim.Fact{
		{Name: "vads_site_id", Value: SiteID + " (the REST API also takes " + demoSiteID + ")"},
		{Name: "TEST key", Value: TestKey},
		{Name: "PRODUCTION key", Value: ProductionKey},
		{Name: "REST API", Value: restPath},
		{Name: "TEST password", Value: TestPassword},
		{Name: "PRODUCTION password", Value: ProductionPassword},
	},
	Cards: []sim.CardHint{
		{Outcome: sim.Approve, Text: acceptedVisa},
		{Outcome: sim.Decline, Text: noFundsVisa},
	},
}

type simulator struct {
	core        *sim.Core
	spent       map[transID]bool
	lastTransID int

	transactions  []*transaction // oldest first
	byUUID        map[inMode]*transaction
	byOrderID     map[inMode][]*transaction
	tokens        map[inMode]*token
	subscriptions []*subscription

	abandonments []string // ids of notifications
	tested       [len(goLiveTests)]bool
}

// inMode is an id in one mode. Neither mode sees the other's data.
type inMode struct {
	mode mode
	id   string
}

// transID is unique within a UTC day, whatever its case.
type transID struct{ mode, day, id string }

// New makes the simulator.
func New(core *sim.Core) sim.Simulator {
	return &simulator{
		core: core, spent: map[transID]bool{},
		byUUID: map[inMode]*transaction{}, byOrderID: map[inMode][]*transaction{}, tokens: map[inMode]*token{},
	}
}

func (*simulator) Profile() *sim.Profile { return &profile }

func (s *simulator) Open(fields url.Values) (sim.Session, error) {
	f, err := readForm(fields, s.core.Now())
	if err != nil {
		return nil, err
	}
	if s.core.HasQuirk(sim.QuirkRequiredFields, f.get("order_id")) {
		if err := f.checkWholeCart(); err != nil {
			return nil, err
		}
	}
	id := transID{f.get("ctx_mode"), f.get("trans_date")[:8], strings.ToLower(f.get("trans_id"))}
	if id.id != "" && s.spent[id] {
		return nil, f.refuse("03", "trans_id", "has been used on this UTC day; every form needs a new one")
	}
	visit, err := s.newSession(f)
	if err != nil {
		return nil, err
	}
	s.spent[id] = true
	return visit, nil
}

// newTransID draws from the range that the gateway keeps for itself.
func (s *simulator) newTransID() string {
	s.lastTransID++
	return fmt.Sprintf("9%05d", s.lastTransID%100_000)
}
