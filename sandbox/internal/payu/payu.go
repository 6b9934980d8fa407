// Package payu simulates PayU Latam's WebCheckout and its payments and reports APIs.
package payu

import (
	"net/url"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Gateway names this simulator.
const Gateway sim.Gateway = "payu"

// The test account that PayU publishes.
const (
	MerchantID = "508029"
	AccountID  = "512321"
	APIKey     = "4Vj8eK4rloUd272L48hsrarnUA"
	APILogin   = "pRRXKOl8ikMmt9u"
)

var profile = sim.Profile{
	Gateway: Gateway,
	Name:    "PayU",
	Path:    "/ppp-web-gateway-payu/",
	Keys:    []string{APIKey},
	Credentials: []sim.Fact{
		{Name: "merchantId", Value: MerchantID},
		{Name: "accountId", Value: AccountID + " (CO), 512322 (AR), 512323 (PE), 512324 (MX), 512325 (CL), 512326 (PA), 512327 (BR)"},
		{Name: "apiKey", Value: APIKey},
		{Name: "apiLogin", Value: APILogin},
		{Name: "Payments API", Value: paymentsPath},
		{Name: "Reports API", Value: reportsPath},
	},
	Cards: []sim.CardHint{
		{Outcome: sim.Approve, Text: visa + " · APPROVED · 777"},
		{Outcome: sim.Decline, Text: visa + " · REJECTED · 666"},
	},
}

// country is what differs between a merchant's accounts.
type country struct {
	code, currency string
	cashMethod     string
	voucherLife    time.Duration
}

const day = 24 * time.Hour

var (
	colombia  = country{"CO", "COP", "EFECTY", 7 * day}
	argentina = country{"AR", "ARS", "PAGOFACIL", 15 * day}
	peru      = country{"PE", "PEN", "PAGOEFECTIVO", 7 * day}
	mexico    = country{"MX", "MXN", "OXXO", 7 * day}
	brazil    = country{"BR", "BRL", "BOLETO_BANCARIO", 7 * day}
	// PayU has no cash method in these two; one is lent so that every outcome can be tried.
	chile  = country{"CL", "CLP", "OTHERS_CASH", 7 * day}
	panama = country{"PA", "USD", "OTHERS_CASH", 7 * day}

	// The 5166xx accounts are those with 3-D Secure.
	accounts = map[string]country{
		AccountID: colombia, "516686": colombia,
		"512322": argentina, "516684": argentina,
		"512323": peru, "516688": peru,
		"512324": mexico, "516687": mexico,
		"512327": brazil, "516685": brazil,
		"512325": chile,
		"512326": panama,
	}
)

// bogota is the zone that PayU's dates appear to be in. It has no daylight saving.
var bogota = time.FixedZone("COT", -5*60*60)

type simulator struct {
	core                      *sim.Core
	firstOrderID, lastOrderID int64

	orders       map[string]*order // by id
	byReference  map[string][]*order
	transactions map[string]*transaction
	tokens       []*token
}

// New makes the simulator.
func New(core *sim.Core) sim.Simulator {
	// Real order ids exceed 2^31. Starting from the time keeps a restarted
	// simulator from reusing those that a shop has stored.
	start := time.Now().UnixMilli()
	return &simulator{
		core: core, firstOrderID: start + 1, lastOrderID: start,
		orders: map[string]*order{}, byReference: map[string][]*order{}, transactions: map[string]*transaction{},
	}
}

func (*simulator) Profile() *sim.Profile { return &profile }

func (s *simulator) Open(fields url.Values) (sim.Session, error) {
	f, err := readForm(fields)
	if err != nil {
		return nil, err
	}
	return hostedPage{s.newOrder(f)}, nil
}
