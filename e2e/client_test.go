package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

type object = map[string]any

var httpClient = &http.Client{
	Transport:     &http.Transport{MaxIdleConnsPerHost: 64},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// client talks to a service as a shop, a gateway or a browser would.
type client struct {
	t        testing.TB
	url, key string
}

func (c client) as(key string) client { return client{c.t, c.url, key} }

type response struct {
	t      testing.TB
	status int
	header http.Header
	body   string
}

// try takes a body as text or as a value to encode, and headers as names and values in turn.
func (c client) try(method, path string, body any, headers ...string) (response, error) {
	text, isText := body.(string)
	if !isText && body != nil {
		encoded, err := json.Marshal(body)
		must(c.t, err)
		text = string(encoded)
	}
	request, err := http.NewRequest(method, c.url+path, strings.NewReader(text))
	must(c.t, err)
	if c.key != "" {
		request.Header.Set("Authorization", "Bearer "+c.key)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	answer, err := httpClient.Do(request)
	if err != nil {
		return response{}, err
	}
	defer answer.Body.Close()
	content, err := io.ReadAll(answer.Body)
	return response{c.t, answer.StatusCode, answer.Header, string(content)}, err
}

func (c client) do(method, path string, body any, headers ...string) response {
	c.t.Helper()
	r, err := c.try(method, path, body, headers...)
	must(c.t, err)
	c.checkAgainstOpenAPI(method, path, r)
	return r
}

func (c client) get(path string, headers ...string) response {
	c.t.Helper()
	return c.do(http.MethodGet, path, nil, headers...)
}

func (c client) post(path string, body any, headers ...string) response {
	c.t.Helper()
	return c.do(http.MethodPost, path, body, headers...)
}

func (r response) is(status int) response {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("status %d, want %d: %.600s", r.status, status, r.body)
	}
	return r
}

func (r response) has(texts ...string) response {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.body, text) {
			r.t.Fatalf("%q is not in: %.3000s", text, r.body)
		}
	}
	return r
}

func (r response) lacks(texts ...string) response {
	r.t.Helper()
	for _, text := range texts {
		if strings.Contains(r.body, text) {
			r.t.Fatalf("%q is in: %.3000s", text, r.body)
		}
	}
	return r
}

// refuses checks a problem's status and field.
func (r response) refuses(status int, field string) response {
	r.t.Helper()
	problem := decode[struct{ Code, Field string }](r.t, []byte(r.is(status).body))
	if problem.Field != field || problem.Code == "" || r.header.Get("Content-Type") != "application/problem+json" {
		r.t.Fatalf("want a problem about %q, got %s %s", field, r.header.Get("Content-Type"), r.body)
	}
	return r
}

func (r response) payment() view.Payment { return decode[view.Payment](r.t, []byte(r.body)) }

var pageStatus = regexp.MustCompile(`<main[^>]* data-status="([a-z_]+)"`)

// shows checks a page's data-status.
func (r response) shows(status string) response {
	r.t.Helper()
	if match := pageStatus.FindStringSubmatch(r.is(http.StatusOK).body); match == nil || match[1] != status {
		r.t.Fatalf("the page shows %v, want %s", match, status)
	}
	return r
}

type list[T any] struct {
	Data       []T
	NextCursor *string `json:"next_cursor"`
}

func listOf[T any](r response) list[T] {
	r.t.Helper()
	return decode[list[T]](r.t, []byte(r.is(http.StatusOK).body))
}

// order is 65000 COP, or 90.00 PEN on Izipay, with changes.
func order(account string, changes ...object) object {
	body := object{
		"account": account, "reference": "1042", "amount": "65000", "currency": "COP", "description": "Pedido 1042", "tax": object{"rate": "19"},
		"buyer": object{"email": "ana@example.com", "name": "Ana Pérez"}, "return_url": "https://shop.example.com/orders?n=1042",
	}
	if strings.HasPrefix(account, "izipay") {
		body["amount"], body["currency"] = "90.00", "PEN"
	}
	for _, change := range changes {
		maps.Copy(body, change)
	}
	return body
}

func (c client) create(account string, changes ...object) view.Payment {
	c.t.Helper()
	return c.post("/v1/payments", order(account, changes...)).is(http.StatusCreated).payment()
}

func pathOf(p view.Payment) string { return "/v1/payments/" + string(p.ID) }

func checkoutPath(p view.Payment) string { return "/pay/" + path.Base(p.CheckoutURL) }

func (c client) read(p view.Payment) view.Payment {
	c.t.Helper()
	return c.get(pathOf(p)).is(http.StatusOK).payment()
}

func (c client) attempt(p view.Payment, body object) response {
	c.t.Helper()
	return c.post(pathOf(p)+"/attempts", body)
}

// refund asks under a new idempotency key.
func (c client) refund(p view.Payment, body object) response {
	c.t.Helper()
	return c.post(pathOf(p)+"/refunds", body, "Idempotency-Key", ids.Random(20))
}

func (r response) refund() view.Refund {
	r.t.Helper()
	return decode[view.Refund](r.t, []byte(r.is(http.StatusCreated).body))
}

func (c client) sync(p view.Payment) view.Payment {
	c.t.Helper()
	return c.post(pathOf(p)+"/sync", nil).is(http.StatusOK).payment()
}

func (c client) hosted(p view.Payment) *view.NextAction {
	c.t.Helper()
	return c.attempt(p, object{"method": "hosted"}).is(http.StatusOK).payment().NextAction
}

func formOf(action *view.NextAction) (fields url.Values) {
	if action.Fields != nil {
		fields = url.Values{}
	}
	for name, value := range action.Fields {
		fields.Set(name, value)
	}
	return fields
}

const formType = "application/x-www-form-urlencoded"

func (c client) notify(p view.Payment, body string, headers ...string) response {
	c.t.Helper()
	return c.as("").post("/notify/"+string(p.Account), body, append([]string{"Content-Type", formType}, headers...)...)
}

// follow brings the browser back from a gateway.
func (c client) follow(back sandbox.Return) response {
	c.t.Helper()
	target, err := url.Parse(back.URL)
	must(c.t, err)
	if back.Method == http.MethodGet {
		return c.as("").get(target.RequestURI())
	}
	return c.as("").post(target.RequestURI(), back.Fields.Encode(), "Content-Type", formType, "Sec-Fetch-Site", "cross-site")
}

// summary is a payment's status and review words, as tests state them.
func summary(p view.Payment) string {
	return strings.TrimSpace(fmt.Sprint(p.Status, " ", strings.Trim(fmt.Sprint(p.Review), "[]")))
}

// expect checks a summary such as "paid" or "paid duplicate_payment".
func (c client) expect(p view.Payment, want string) view.Payment {
	c.t.Helper()
	if p = c.read(p); summary(p) != want {
		c.t.Fatalf("the payment is %q, want %q: %+v", summary(p), want, p)
	}
	return p
}

// await waits for a summary.
func (c client) await(p view.Payment, want string) view.Payment {
	c.t.Helper()
	eventually(c.t, want, func() string {
		p = c.read(p)
		return summary(p)
	})
	return p
}

func (c client) events(p view.Payment) []view.Event {
	c.t.Helper()
	return listOf[view.Event](c.get("/v1/events?payment=" + string(p.ID))).Data
}

func (c client) expectEvents(p view.Payment, want ...string) {
	c.t.Helper()
	equal(c.t, view.Each(c.events(p), func(e view.Event) string { return string(e.Type) }), want)
}

func (c client) outcomes(query string) []string {
	c.t.Helper()
	return view.Each(listOf[object](c.get("/v1/notifications?"+query)).Data, func(n object) string { return fmt.Sprint(n["outcome"]) })
}

// patience is only ever used up by a test that fails.
const patience = 30 * time.Second

// eventually polls, since what it waits for can be seen only through the API.
func eventually[T any](t testing.TB, want T, got func() T) {
	t.Helper()
	within(t, patience, want, got)
}

func within[T any](t testing.TB, limit time.Duration, want T, got func() T) {
	t.Helper()
	for deadline := time.Now().Add(limit); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if cmp.Equal(got(), want, cmpopts.EquateEmpty()) {
			return
		}
	}
	equal(t, got(), want)
}

func equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got)\n%s", diff)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func decode[T any](t testing.TB, body []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(body, &value); err != nil {
		t.Fatalf("%v in %.300s", err, body)
	}
	return value
}

// together runs a function n times at once.
func together[T any](n int, run func(i int) T) []T {
	results := make([]T, n)
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { results[i] = run(i) })
	}
	group.Wait()
	return results
}
