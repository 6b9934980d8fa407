package sandbox_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

const (
	byNequiApp = `"type": "NEQUI", "phone_number": "3991111111"`
	byButton   = `"type": "BANCOLOMBIA_TRANSFER", "user_type": "PERSON", "payment_description": "Coffee"`
)

func byBank(code string) string {
	return `"type": "PSE", "user_type": 0, "user_legal_id_type": "CC", "user_legal_id": "1020304050", "payment_description": "Coffee",
		"financial_institution_code": "` + code + `"`
}

func (s wompiShop) asBrowser(method, path, body string) wompiReply[json.RawMessage] {
	s.t.Helper()
	return askWompi[json.RawMessage](s, sandbox.WompiPublicKey, method, path, body)
}

func (s wompiShop) byToken(number string) string {
	s.t.Helper()
	reply := s.asBrowser(http.MethodPost, "/tokens/cards", `{"number": "`+number+`", "cvc": "123", "exp_month": "12", "exp_year": "99", "card_holder": "Ana Ruiz"}`)
	wantNoText(s.t, string(reply.Data), number)
	return `"type": "CARD", "installments": 2, "token": "` + s.flat(string(reply.Data)).Get("id") + `"`
}

// directBody has new consents.
func (s wompiShop) directBody(reference, method string) string {
	merchant := s.flat(string(askWompi[json.RawMessage](s, "", http.MethodGet, "/merchants/"+sandbox.WompiPublicKey, "").Data))
	return fmt.Sprintf(`{"acceptance_token": %q, "accept_personal_auth": %q, "amount_in_cents": 500000, "currency": "COP", "reference": %q,
		"customer_email": "ana@example.com", "redirect_url": %q, "signature": %q, "payment_method": {%s}}`,
		merchant.Get("presigned_acceptance.acceptance_token"), merchant.Get("presigned_personal_data_auth.acceptance_token"),
		reference, s.url+"/back", wompiDigest(reference+"500000COP"+sandbox.WompiIntegritySecret), method)
}

func (s wompiShop) create(body string) url.Values {
	s.t.Helper()
	reply := s.asBrowser(http.MethodPost, "/transactions", body)
	if reply.code != http.StatusCreated {
		s.t.Fatalf("got %d: %v", reply.code, reply.Error)
	}
	return s.flat(string(reply.Data))
}

func (s wompiShop) wantInvalid(body, field, says string) {
	s.t.Helper()
	reply := s.asBrowser(http.MethodPost, "/transactions", body)
	equal(s.t, "code", reply.code, http.StatusUnprocessableEntity)
	wantText(s.t, strings.Join(reply.Error.Messages[field], " "), says)
}

func TestWompiDecidesADirectTransactionAfterItsReply(t *testing.T) {
	s := newWompiShop(t)
	var statuses []string
	for i, c := range []struct{ method, want string }{
		{s.byToken("4242424242424242"), "APPROVED"}, {s.byToken("4111111111111111"), "DECLINED"}, {s.byToken("5555555555554444"), "ERROR"},
		{byNequiApp, "APPROVED"}, {strings.Replace(byNequiApp, "1111111", "2222222", 1), "DECLINED"}, {strings.Replace(byNequiApp, "399", "300", 1), "ERROR"},
		{byBank("1"), "APPROVED"}, {byBank("2"), "DECLINED"}, {byBank("3"), "ERROR"},
		{byButton + `, "sandbox_status": "APPROVED"`, "APPROVED"},
	} {
		created := s.create(s.directBody(fmt.Sprint("order-", i), c.method))
		equal(t, "at first", created.Get("status"), "PENDING")
		wantAbsent(t, created, wompiExtra+"async_payment_url")
		s.advance(time.Second)
		equal(t, c.method, s.query(created.Get("id")).Data.Status, c.want)
		statuses = append(statuses, c.want)
	}
	s.wantEvents(statuses...)
}

func TestWompiSendsTheBuyerToTheBank(t *testing.T) {
	s := newWompiShop(t)
	for method, outcome := range map[string]sandbox.Outcome{byBank("1007"): sandbox.Approve, byButton: sandbox.Decline} {
		id := s.create(s.directBody(string(outcome), method)).Get("id")
		s.advance(time.Hour)
		polled := s.read("/" + id)
		equal(t, "before the bank", polled.Get("status"), "PENDING")
		page, err := s.Open(t.Context(), polled.Get(wompiExtra+"async_payment_url"), nil)
		must(t, err)
		equal(t, "return", s.pay(page, outcome).Fields.Get("id"), id)
		equal(t, "approved", s.query(id).Data.Status == "APPROVED", outcome == sandbox.Approve)
	}
	wantText(t, string(s.asBrowser(http.MethodGet, "/pse/financial_institutions", "").Data), `"financial_institution_code":"1007"`)
}

func TestWompiConsentsWorkOnceAndForAnHour(t *testing.T) {
	s := newWompiShop(t)
	body := s.directBody("order-1", byNequiApp)
	s.wantInvalid(strings.Replace(body, "500000", "500100", 1), "signature", "La firma es inválida")
	s.wantInvalid(body, "acceptance_token", "ya fue usado")

	body = s.directBody("order-1", byNequiApp)
	s.advance(time.Hour)
	s.wantInvalid(body, "acceptance_token", "expired")

	termsOnly := func() string {
		return strings.Replace(s.directBody("order-1", byNequiApp), "accept_personal_auth", "unknown", 1)
	}
	s.create(termsOnly())
	s.with(sandbox.QuirkRequiredFields)
	s.wantInvalid(termsOnly(), "accept_personal_auth", "required")
	equal(t, "transactions", len(s.Transactions(sandbox.TransactionFilter{})), 1)
}

func TestWompiNamesWhatIsWrongWithADirectRequest(t *testing.T) {
	s := newWompiShop(t)
	for _, c := range []struct{ from, to, field, says string }{
		{"500000,", "100,", "amount_in_cents", "at least"}, {"500000,", "5000.5,", "amount_in_cents", "integer"},
		{`"COP"`, `"USD"`, "currency", "COP"}, {"ana@example.com", "ana", "customer_email", "e-mail"},
		{`"signature"`, `"unknown"`, "signature", "requerida"}, {"NEQUI", "CARD", "payment_method", "token"},
		{"NEQUI", "DAVIPLATA", "payment_method", "type must be"}, {"3991111111", "399", "payment_method", "10 digits"},
		{`"COP"`, "7", "currency", "got number, want a string"},
	} {
		s.wantInvalid(strings.Replace(s.directBody("order-1", byNequiApp), c.from, c.to, 1), c.field, c.says)
	}
	equal(t, "no key", askWompi[any](s, "", http.MethodPost, "/transactions", s.directBody("order-1", byNequiApp)).code, http.StatusUnauthorized)
	s.wantLedger()
}

func TestWompiReferenceIsNoLockUntilItIsApproved(t *testing.T) {
	s := newWompiShop(t)
	s.create(s.directBody("order-1", byButton))
	s.create(s.directBody("order-1", byButton))
	s.act(sandbox.ActionApprove)
	s.wantInvalid(s.directBody("order-1", byButton), "reference", "usada")
}

func TestWompiShowsATransactionToAnyoneOrOnlyToThePrivateKey(t *testing.T) {
	s := newWompiShop(t)
	path := "/transactions/" + s.try(sandbox.Approve, nil)
	codes := func() (all []int) {
		for _, key := range []string{"", sandbox.WompiPublicKey, sandbox.WompiPrivateKey} {
			all = append(all, askWompi[any](s, key, http.MethodGet, path, "").code)
		}
		return all
	}
	equal(t, "usual", fmt.Sprint(codes()), "[200 200 200]")
	equal(t, "unknown id", askWompi[any](s, "", http.MethodGet, "/transactions/7", "").Error.Type, "NOT_FOUND_ERROR")
	s.with(sandbox.QuirkPrivateReads)
	equal(t, "private", fmt.Sprint(codes()), "[404 404 200]")
}

func TestWompiListsTransactionsByDate(t *testing.T) {
	s := newWompiShop(t)
	day := func() string { return s.Now().Add(-5 * time.Hour).Format(time.DateOnly) }
	first := day()
	s.try(sandbox.Approve, fields{"reference": "a"})
	s.advance(72 * time.Hour)
	later := day()
	s.try(sandbox.Decline, fields{"reference": "b"})
	s.try(sandbox.Approve, fields{"reference": "c"})
	list := func(from, rest string) (references string) {
		query := "/transactions?from_date=" + from + "&until_date=" + day() + rest
		for _, row := range askWompi[[]wompiData](s, sandbox.WompiPrivateKey, http.MethodGet, query, "").Data {
			references += row.Reference
		}
		return references
	}
	equal(t, "all", list(first, "&page=1&page_size=200"), "cba")
	equal(t, "later", list(later, "&page=1&page_size=200&order=ASC"), "bc")
	equal(t, "second page", list(first, "&page=2&page_size=2"), "a")
	equal(t, "approved", list(first, "&page=1&page_size=9&status=APPROVED"), "ca")
	equal(t, "no page", askWompi[any](s, sandbox.WompiPrivateKey, http.MethodGet, "/transactions?from_date="+first, "").code, http.StatusUnprocessableEntity)
}
