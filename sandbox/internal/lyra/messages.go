package lyra

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// message holds fields by their names without vads_.
type message map[string]string

// echoed are the beginnings of the form fields that come back. url_ and redirect_ do not.
var echoed = strings.Fields(`site_id ctx_mode version amount currency trans_id trans_date action_mode page_action
	payment_config order_ cust_ ship_to_ ext_info_ contrib sub_ capture_delay validation_mode language`)

// alwaysSent are present even when there is nothing to say, as after an abandonment.
const alwaysSent = `effective_amount auth_number auth_result card_brand card_number card_country payment_certificate
	contract_used warranty_result extra_result threeds_enrolled threeds_status threeds_eci threeds_xid threeds_cavv
	threeds_cavvAlgorithm threeds_sign_valid threeds_error_code threeds_exit_status`

// order is what the transactions of one form, or of one REST request, share.
type order struct {
	shop      *simulator
	checkout  sim.Checkout
	echo      message
	signer    signer
	notifyURL string
	restStyle bool // notifications carry kr-answer
}

func (s *simulator) newOrder(f form) *order {
	o := &order{shop: s, signer: f.signer, notifyURL: f.get("url_check"), echo: message{}, checkout: sim.Checkout{
		ID: sim.NewCheckoutID(), Gateway: Gateway, Reference: f.get("order_id"),
		Amount: f.number("amount"), Currency: currencies[cmp.Or(f.get("currency"), f.get("sub_currency"))],
	}}
	for field := range f.fields {
		name, signed := strings.CutPrefix(field, prefix)
		if signed && slices.ContainsFunc(echoed, func(start string) bool { return strings.HasPrefix(name, start) }) {
			o.echo[name] = f.get(name)
		}
	}
	if name := strings.TrimSpace(f.get("cust_first_name") + " " + f.get("cust_last_name")); name != "" {
		o.echo["cust_name"] = cmp.Or(f.get("cust_name"), name)
	}
	for name, usual := range (message{"capture_delay": "0", "validation_mode": "0", "language": "es"}) {
		o.echo[name] = cmp.Or(o.echo[name], usual)
	}
	return o
}

// followUp is the order of a transaction that the gateway makes itself. It keeps the order id and the buyer.
func (o *order) followUp(amount int64, currency string) *order {
	next := *o
	next.checkout.Amount, next.checkout.Currency = amount, currency
	next.echo = maps.Clone(o.echo)
	maps.Copy(next.echo, message{
		"amount": strconv.FormatInt(amount, 10), "currency": currencyNumber(currency),
		"trans_id": o.shop.newTransID(), "trans_date": o.shop.core.Now().Format(dateLayout),
		"page_action": "PAYMENT", "payment_config": "SINGLE", "action_mode": "SILENT", "capture_delay": "0", "validation_mode": "0",
	})
	return &next
}

func currencyNumber(letters string) string {
	for number, known := range currencies {
		if known == letters {
			return number
		}
	}
	return ""
}

func (o *order) mode() mode { return mode(o.echo["ctx_mode"]) }

func (o *order) message() message {
	m := message{"payment_src": "EC", "pays_ip": "PE"}
	for name := range strings.FieldsSeq(alwaysSent) {
		m[name] = ""
	}
	maps.Copy(m, o.echo)
	return m
}

func (o *order) signed(m message) url.Values {
	fields := make(url.Values, len(m)+1)
	for name, value := range m {
		fields.Set(prefix+name, value)
	}
	fields.Set("signature", o.signer.sign(fields))
	return fields
}

// message describes a transaction as it stands.
func (t *transaction) message() message {
	m := t.order.message()
	maps.Copy(m, message{
		"trans_status":            string(t.status),
		"trans_uuid":              t.ID,
		"sequence_number":         strconv.Itoa(t.sequence),
		"operation_type":          string(t.operation),
		"occurrence_type":         "UNITAIRE",
		"result":                  "00",
		"effective_amount":        strconv.FormatInt(t.Amount, 10),
		"effective_currency":      currencyNumber(t.Currency),
		"effective_creation_date": t.created.Format(dateLayout),
		"presentation_date":       t.due.Format(dateLayout),
		"auth_mode":               t.authMode(),
		"auth_result":             t.verdict.authResult,
		"contract_used":           contract,
		"card_brand":              t.means.brand,
	})
	maps.Copy(m, t.extra)
	if t.status == refused {
		m["result"] = "05"
	}
	if t.showsToken() {
		m["identifier"] = t.token.id
	}
	if !t.means.isCash() {
		t.describeCard(m)
	}
	return m
}

func (t *transaction) describeCard(m message) {
	maps.Copy(m, message{
		"card_number":       t.means.maskedNumber,
		"card_country":      "PE",
		"expiry_month":      strconv.Itoa(t.means.month),
		"expiry_year":       strconv.Itoa(t.means.year),
		"bank_label":        "Banco de Demostración",
		"bank_product":      "F",
		"brand_management":  `{"userChoice":false,"brand":"` + t.means.brand + `"}`,
		"tid":               "001",
		"warranty_result":   "NO",
		"threeds_enrolled":  "U",
		"threeds_status":    t.verdict.threeDS,
		"threeds_auth_type": t.verdict.authType,
	})
	if t.verdict.approves() {
		m["auth_number"], m["payment_certificate"] = t.certificate[:6], t.certificate
	}
	if t.verdict.threeDS != "" {
		m["threeds_enrolled"], m["threeds_exit_status"] = "Y", "10"
	}
	if t.verdict.threeDS == "Y" {
		m["warranty_result"], m["threeds_eci"], m["threeds_sign_valid"], m["threeds_cavvAlgorithm"] = "YES", "05", "1", "2"
	}
}
