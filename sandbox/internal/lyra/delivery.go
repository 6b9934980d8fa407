package lyra

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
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

// source is a vads_url_check_src.
type source string

const (
	fromPayment       source = "PAY"
	fromResend        source = "BO"
	fromBatch         source = "BATCH"
	fromAuthorisation source = "BATCH_AUTO"
	fromSubscription  source = "REC"
	fromBackOffice    source = "MERCH_BO"
	fromRetry         source = "RETRY"
)

func (t *transaction) notify(cause source) {
	build := func(src source) string { return t.order.formIPN(t.message(), src) }
	if t.order.restStyle {
		build = t.restIPN
	}
	t.notifications = append(t.notifications, t.order.notify(cause, build))
}

// notify makes an IPN. Each call is built anew, with the status of that moment.
func (o *order) notify(cause source, build func(source) string) string {
	sources := map[sim.Round]source{sim.FirstCall: cause, sim.Retry: fromRetry, sim.ManualResend: fromResend}
	return o.shop.core.Notify(sim.Message{
		Policy: &ipns, Checkout: o.checkout, URL: o.notifyURL, PanelFirst: cause != fromPayment,
		Build: func(round sim.Round, _ int) string { return build(sources[round]) },
	})
}

func (o *order) formIPN(m message, src source) string {
	m["hash"], m["url_check_src"] = sim.RandomHex(32), string(src)
	if src == fromRetry {
		for name := range strings.FieldsSeq("page_action payment_config action_mode identifier_status recurrence_status") {
			delete(m, name)
		}
	}
	// Real IPNs are unsorted; a receiver that forgets to sort must fail here too.
	pairs := strings.Split(o.signed(m).Encode(), "&")
	slices.Reverse(pairs)
	return strings.Join(pairs, "&")
}

func (t *transaction) restIPN(src source) string {
	answer, _ := json.Marshal(t.payment()) // every member can be encoded
	mac := hmac.New(sha256.New, []byte(passwords[t.order.mode()]))
	mac.Write(answer)
	return url.Values{
		"kr-answer": {string(answer)}, "kr-answer-type": {"V4/Payment"}, "kr-src": {string(src)},
		"kr-hash": {hex.EncodeToString(mac.Sum(nil))}, "kr-hash-algorithm": {"sha256_hmac"}, "kr-hash-key": {"password"},
	}.Encode()
}
