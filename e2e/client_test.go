package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"path"
	"strings"
	"testing"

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

func (c client) sync(p view.Payment) view.Payment {
	c.t.Helper()
	return c.post(pathOf(p)+"/sync", nil).is(http.StatusOK).payment()
}

// resolve clears a review word, as a person who has looked would.
func (c client) resolve(p view.Payment, review string) view.Payment {
	c.t.Helper()
	return c.post(pathOf(p)+"/resolve", object{"review": review, "note": "seen in the panel"}).is(http.StatusOK).payment()
}

// submit posts a form of the checkout page. Fields are names and values in turn.
func (c client) submit(p view.Payment, fields ...string) response {
	c.t.Helper()
	return c.as("").post(checkoutPath(p), changed(url.Values{}, fields).Encode(), "Content-Type", formType)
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
