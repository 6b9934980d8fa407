package sandbox_test

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

const wompiTime = "2006-01-02T15:04:05.000Z"

type wompiShop struct{ *shop }

// wompiData has the members of a transaction, a void and a refund that the tests read.
type wompiData struct {
	Status, Reference string
	Amount            int64 `json:"amount_in_cents"`
	Transaction       *wompiData
	Merchant          struct {
		PublicKey string `json:"public_key"`
	}
}

type wompiReply[T any] struct {
	code  int
	Data  T
	Error struct {
		Type     string
		Messages map[string][]string
	}
}

func newWompiShop(t *testing.T) wompiShop {
	return wompiShop{newShop(t, func(s *shop, o *sandbox.Options) {
		o.NotifyURLs = map[sandbox.Gateway]string{sandbox.Wompi: s.url + "/events"}
	})}
}

func wompiDigest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

func (s wompiShop) link(changes fields) string {
	f := form(fields{
		"public-key": sandbox.WompiPublicKey, "currency": "COP", "amount-in-cents": "11900000", "reference": "order-1",
		"expiration-time": s.Now().Add(time.Hour).Format(wompiTime), "redirect-url": s.url + "/back?order=7",
	}, changes)
	if _, given := changes["signature:integrity"]; !given {
		f.Set("signature:integrity", wompiDigest(f.Get("reference")+f.Get("amount-in-cents")+f.Get("currency")+f.Get("expiration-time")+sandbox.WompiIntegritySecret))
	}
	return "/p/?" + f.Encode()
}

// try pays a new checkout and returns the transaction's id.
func (s wompiShop) try(outcome sandbox.Outcome, changes fields) string {
	return s.pay(s.open(s.link(changes), nil), outcome).Fields.Get("id")
}

func (s wompiShop) wantRefused(changes fields, says ...string) {
	s.t.Helper()
	_, err := s.Open(s.t.Context(), s.link(changes), nil)
	if _, refused := errors.AsType[*sandbox.FormError](err); !refused {
		s.t.Fatalf("opening with %v gave %v, want a form error", changes, err)
	}
	wantText(s.t, err.Error(), says...)
	wantNoText(s.t, err.Error(), sandbox.WompiIntegritySecret, sandbox.WompiPrivateKey)
}

func askWompi[T any](s wompiShop, key, method, path, body string) (reply wompiReply[T]) {
	s.t.Helper()
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.URL()+"/v1"+path, strings.NewReader(body))
	must(s.t, err)
	if key != "" {
		req.Header.Set("Authorization", "Bearer "+key)
	}
	res, err := http.DefaultClient.Do(req)
	must(s.t, err)
	defer res.Body.Close()
	if reply.code = res.StatusCode; reply.code != http.StatusServiceUnavailable {
		must(s.t, json.NewDecoder(res.Body).Decode(&reply))
	}
	return reply
}

func (s wompiShop) query(id string) wompiReply[wompiData] {
	return askWompi[wompiData](s, sandbox.WompiPrivateKey, http.MethodGet, "/transactions/"+id, "")
}

func (s wompiShop) post(path, body string) wompiReply[wompiData] {
	return askWompi[wompiData](s, sandbox.WompiPrivateKey, http.MethodPost, path, body)
}

// wantEvents checks the status and checksum of every event so far.
func (s wompiShop) wantEvents(want ...string) {
	s.t.Helper()
	must(s.t, s.Flush(s.t.Context()))
	var got []string
	for _, n := range s.Notifications() {
		var event struct {
			Data struct {
				Transaction struct{ ID, Status string }
			}
			Timestamp int64
			Signature struct{ Checksum string }
		}
		must(s.t, json.Unmarshal([]byte(n.Body), &event))
		about := event.Data.Transaction
		signed := fmt.Sprint(about.ID, about.Status, s.query(about.ID).Data.Amount, "", event.Timestamp, sandbox.WompiEventsSecret)
		equal(s.t, "checksum", event.Signature.Checksum, wompiDigest(signed))
		equal(s.t, "state", n.State, sandbox.NotificationDelivered)
		got = append(got, about.Status)
	}
	equal(s.t, "events", fmt.Sprint(got), fmt.Sprint(want))
}

func TestWompiSaysWhatIsWrongWithACheckout(t *testing.T) {
	s := newWompiShop(t)
	unexpiring := wompiDigest("order-111900000COP" + sandbox.WompiIntegritySecret)
	s.wantRefused(fields{"public-key": sandbox.WompiPrivateKey}, "public-key", "[key]")
	s.wantRefused(fields{"currency": "USD"}, "must be COP")
	s.wantRefused(fields{"amount-in-cents": "1500.00"}, "must be an integer")
	s.wantRefused(fields{"amount-in-cents": "149900"}, "at least 150000")
	s.wantRefused(fields{"reference": ""}, "reference: is missing")
	s.wantRefused(fields{"redirect-url": "/back"}, "redirect-url")
	s.wantRefused(fields{"tax-in-cents:vat": "11900001"}, "tax-in-cents:vat")
	s.wantRefused(fields{"expiration-time": "tomorrow"}, "must be a UTC time")
	s.wantRefused(fields{"expiration-time": "2020-01-01T00:00:00.000Z"}, "must be after")
	s.wantRefused(fields{"signature:integrity": ""}, "signature:integrity: is missing")
	s.wantRefused(fields{"signature:integrity": unexpiring}, "does not match", "Z[key]")
	s.wantRefused(fields{"signature:integrity": strings.ToUpper(unexpiring), "expiration-time": ""}, "lower case")
	s.open(s.link(fields{"signature:integrity": unexpiring, "expiration-time": ""}), nil)
}

func TestWompiTakesASecondTryUnderOneReference(t *testing.T) {
	s := newWompiShop(t)
	back := s.click(s.click(s.request(http.MethodGet, s.link(nil), "", ""), "decline"), "approve")
	id := s.lastTransaction().ID
	equal(t, "return", back.location, s.url+"/back?order=7&"+url.Values{"env": {"test"}, "id": {id}}.Encode())
	s.wantEvents("DECLINED", "APPROVED")
	equal(t, "merchant", s.query(id).Data.Merchant.PublicKey, sandbox.WompiPublicKey)
	for reference, want := range map[string]int{"order-1": 2, "order": 0} {
		found := askWompi[[]wompiData](s, sandbox.WompiPrivateKey, http.MethodGet, "/transactions?reference="+reference, "")
		equal(t, "matches of "+reference, len(found.Data), want)
	}
	s.wantRefused(nil, "already been used")
}

func TestWompiClosesAfterExpiryOrThreeMinutesFromAFailure(t *testing.T) {
	s := newWompiShop(t)
	s.try(sandbox.Decline, nil)
	failed := s.open(s.link(nil), nil)
	s.pay(failed, sandbox.Decline)
	idle := s.open(s.link(fields{"reference": "idle", "expiration-time": s.Now().Add(time.Minute).Format(wompiTime)}), nil)
	s.advance(3 * time.Minute)
	for _, checkout := range []sandbox.Checkout{failed, idle} {
		_, err := s.Pay(t.Context(), checkout.ID, sandbox.Approve)
		wantText(t, fmt.Sprint(err), "no further try")
	}
	s.wantRefused(nil, "already been used")
}

func TestWompiCardAndCentsDecideTheStatus(t *testing.T) {
	s := newWompiShop(t)
	for _, number := range []string{"4242424242424242", "4111111111111111", "4970100000000014"} {
		page := s.request(http.MethodGet, s.link(fields{"reference": "card-" + number[:4]}), "", "")
		s.submit(page.path, card(fields{"number": number}))
	}
	s.try(sandbox.Approve, fields{"amount-in-cents": "11900050"})
	s.wantEvents("APPROVED", "DECLINED", "ERROR", "ERROR")
}

func TestWompiAnnouncesNeitherAbandonmentNorPending(t *testing.T) {
	s := newWompiShop(t)
	equal(t, "id after abandoning", s.try(sandbox.Abandon, nil), "")
	equal(t, "status", s.query(s.try(sandbox.Pending, nil)).Data.Status, "PENDING")
	s.wantEvents()
	s.act(sandbox.ActionExpire)
	s.try(sandbox.Pending, nil)
	s.act(sandbox.ActionApprove)
	s.wantEvents("DECLINED", "APPROVED")
}

func TestWompiRetriesThreeTimesUnlessAnswered200(t *testing.T) {
	s := newWompiShop(t)
	s.status.Store(http.StatusNoContent)
	s.try(sandbox.Approve, nil)
	s.advance(72 * time.Hour)
	n := s.Notifications()[0]
	var after []time.Duration
	for _, try := range n.Tries {
		after = append(after, try.At.Sub(n.Tries[0].At).Round(time.Minute))
	}
	equal(t, "tries", fmt.Sprint(after), "[0s 30m0s 3h0m0s 24h0m0s]")
	equal(t, "state", n.State, sandbox.NotificationFailed)
}

func TestWompiVoidsAnApprovedCardOnce(t *testing.T) {
	s := newWompiShop(t)
	path := "/transactions/" + s.try(sandbox.Approve, nil) + "/void"
	equal(t, "partial void", s.post(path, `{"amount_in_cents":100}`).Error.Type, "INPUT_VALIDATION_ERROR")
	void := s.post(path, "").Data
	equal(t, "void and payment", void.Status+" "+void.Transaction.Status, "APPROVED VOIDED")
	equal(t, "ledger", s.lastTransaction().State, sandbox.StateVoided)
	equal(t, "second void", s.post(path, "").Error.Type, "UNPROCESSABLE")

	s.try(sandbox.Approve, fields{"reference": "panel"})
	s.act(sandbox.ActionVoid)
	cash := s.try(sandbox.Pending, fields{"reference": "cash"})
	s.act(sandbox.ActionApprove)
	equal(t, "void of cash", s.post("/transactions/"+cash+"/void", "").Error.Type, "UNPROCESSABLE")
	s.wantEvents("APPROVED", "VOIDED", "APPROVED", "VOIDED", "APPROVED")
}

func TestWompiAnswers201ToFailedRefundsToo(t *testing.T) {
	s := newWompiShop(t)
	id := s.try(sandbox.Approve, nil)
	for _, c := range []struct{ members, want string }{
		{`11900000,"test_scenario":"cancelled"`, "CANCELLED"}, {"9000000", "APPROVED"}, {"9000000", "DECLINED"}, {"2900000", "APPROVED"},
	} {
		reply := s.post("/refunds", fmt.Sprintf(`{"transaction_id":%q,"amount_in_cents":%s}`, id, c.members))
		equal(t, "code", reply.code, http.StatusCreated)
		equal(t, "status", reply.Data.Status, c.want)
		equal(t, "approved in the ledger", s.lastTransaction().State == sandbox.StateApproved, c.want == "APPROVED")
	}
	s.wantEvents("APPROVED")
}

func TestWompiCallsFailOnKeysIDsAndFaults(t *testing.T) {
	s := newWompiShop(t)
	id := s.try(sandbox.Approve, nil)
	equal(t, "another key", askWompi[wompiData](s, "prv_test_other", http.MethodGet, "/transactions/"+id, "").Error.Type, "INVALID_ACCESS_TOKEN")
	equal(t, "unknown id", s.query("1-2-3").Error.Type, "NOT_FOUND_ERROR")
	equal(t, "empty refund", s.post("/refunds", "{}").Error.Type, "INPUT_VALIDATION_ERROR")
	must(t, s.AddFault(sandbox.Fault{Gateway: sandbox.Wompi, Calls: sandbox.CallCapture, Reference: "order-1", Type: sandbox.FaultServerError}))
	equal(t, "broken void", s.post("/transactions/"+id+"/void", "").code, http.StatusServiceUnavailable)
	equal(t, "status", s.query(id).Data.Status, "APPROVED")
	equal(t, "queries", s.Calls(sandbox.Wompi, sandbox.CallQuery), 3)
}
