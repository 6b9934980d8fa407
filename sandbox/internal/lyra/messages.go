package lyra

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	maxRetries   = 4
	retryQuarter = 15 * time.Minute
)

var ipns = sim.Policy{
	Synchronous:     true,
	FollowsRedirect: true,
	ContentType:     "application/x-www-form-urlencoded; charset=UTF-8",
	Timeout:         35 * time.Second,
	Accepts: func(status int) bool {
		return status >= http.StatusOK && status <= http.StatusPartialContent ||
			slices.Contains([]int{301, 302, 303, 307, 308}, status)
	},
	NextRetry: func(failures int, now time.Time) (time.Time, bool) {
		return now.Truncate(retryQuarter).Add(retryQuarter), failures <= maxRetries
	},
}

// message holds fields by their names without vads_.
type message map[string]string

// echoed are the beginnings of the form fields that come back. url_ and redirect_ do not.
var echoed = strings.Fields(`site_id ctx_mode version amount currency trans_id trans_date action_mode
	page_action payment_config order_ cust_ ship_to_ ext_info_ contrib`)

// alwaysSent are present even when there is nothing to say, as after an abandonment.
const alwaysSent = `effective_amount auth_number auth_result card_brand card_number card_country payment_certificate
	contract_used warranty_result extra_result threeds_enrolled threeds_status threeds_eci threeds_xid threeds_cavv
	threeds_cavvAlgorithm threeds_sign_valid threeds_error_code threeds_exit_status`

// result describes a transaction as it stands, or an abandonment if t is nil.
func (s *session) result(t *transaction) message {
	m := message{
		"capture_delay":   cmp.Or(s.form.get("capture_delay"), "0"),
		"validation_mode": cmp.Or(s.form.get("validation_mode"), "0"),
		"language":        s.view.Language,
		"payment_src":     "EC",
		"pays_ip":         "PE",
	}
	for name := range strings.FieldsSeq(alwaysSent) {
		m[name] = ""
	}
	for field := range s.form.fields {
		name, signed := strings.CutPrefix(field, prefix)
		if signed && slices.ContainsFunc(echoed, func(start string) bool { return strings.HasPrefix(name, start) }) {
			m[name] = s.form.get(name)
		}
	}
	if s.view.Buyer != "" {
		m["cust_name"] = s.view.Buyer
	}
	if t != nil {
		t.describe(m)
		return m
	}
	maps.Copy(m, message{"trans_status": "ABANDONED", "result": "17", "auth_mode": "MARK", "presentation_date": s.opened.Format(dateLayout)})
	if s.lapsed {
		m["payment_error"] = "149"
	}
	return m
}

func (t *transaction) describe(m message) {
	delay, _ := strconv.Atoi(m["capture_delay"])
	maps.Copy(m, message{
		"trans_status":            t.status(),
		"trans_uuid":              t.ID,
		"sequence_number":         strconv.Itoa(t.sequence),
		"operation_type":          "DEBIT",
		"occurrence_type":         "UNITAIRE",
		"result":                  "00",
		"effective_amount":        m["amount"],
		"effective_currency":      m["currency"],
		"effective_creation_date": t.created.Format(dateLayout),
		"presentation_date":       t.created.AddDate(0, 0, min(delay, 365)).Format(dateLayout),
		"auth_mode":               "FULL",
		"auth_result":             t.verdict.authResult,
		"contract_used":           "1234567",
		"card_brand":              t.brand,
	})
	if t.status() == "REFUSED" {
		m["result"] = "05"
	}
	if t.brand == cashBrand {
		return
	}
	maps.Copy(m, message{
		"card_number":       t.maskedNumber,
		"card_country":      "PE",
		"expiry_month":      t.expiryMonth,
		"expiry_year":       t.expiryYear,
		"bank_label":        "Banco de Demostración",
		"bank_product":      "F",
		"brand_management":  `{"userChoice":false,"brand":"` + t.brand + `"}`,
		"tid":               "001",
		"warranty_result":   "NO",
		"threeds_enrolled":  "U",
		"threeds_status":    t.verdict.threeDS,
		"threeds_auth_type": t.verdict.authType,
	})
	if t.verdict.authResult == authApproved {
		m["auth_number"], m["payment_certificate"] = t.certificate[:6], t.certificate
	}
	if t.verdict.threeDS != "" {
		m["threeds_enrolled"], m["threeds_exit_status"] = "Y", "10"
	}
	if t.verdict.threeDS == "Y" {
		m["warranty_result"], m["threeds_eci"], m["threeds_sign_valid"], m["threeds_cavvAlgorithm"] = "YES", "05", "1", "2"
	}
}

func (s *session) signed(m message) url.Values {
	fields := make(url.Values, len(m)+1)
	for name, value := range m {
		fields.Set(prefix+name, value)
	}
	fields.Set("signature", s.form.signer.sign(fields))
	return fields
}

// notify makes an IPN. Each call is built anew, with a new hash and the status of that moment.
func (s *session) notify(t *transaction, source string) {
	build := func(round sim.Round, _ int) string {
		m := s.result(t)
		m["hash"], m["url_check_src"] = sim.RandomHex(32), source
		switch round {
		case sim.ManualResend:
			m["url_check_src"] = "BO"
		case sim.Retry:
			m["url_check_src"] = "RETRY"
			delete(m, "page_action")
			delete(m, "payment_config")
			delete(m, "action_mode")
		}
		// Real IPNs are unsorted; a receiver that forgets to sort must fail here too.
		pairs := strings.Split(s.signed(m).Encode(), "&")
		slices.Reverse(pairs)
		return strings.Join(pairs, "&")
	}
	s.core.Notify(sim.Message{Policy: &ipns, Checkout: s.view.Checkout, URL: s.form.get("url_check"), Build: build})
}
