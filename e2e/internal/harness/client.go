package harness

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// Object is a JSON object.
type Object = map[string]any

// HTTPClient sends every Client's requests, and follows no redirect.
var HTTPClient = &http.Client{
	Transport:     &http.Transport{MaxIdleConnsPerHost: 64},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Client talks to a service as a shop, a gateway or a browser would.
type Client struct {
	T        testing.TB
	URL, Key string
}

// As is the same client with another API key, or with none if the key is empty.
func (c Client) As(key string) Client { return Client{c.T, c.URL, key} }

// Try takes a body as text or as a value to encode, and headers as names and values in turn.
func (c Client) Try(method, path string, body any, headers ...string) (Response, error) {
	text, isText := body.(string)
	if !isText && body != nil {
		encoded, err := json.Marshal(body)
		Must(c.T, err)
		text = string(encoded)
	}
	request, err := http.NewRequest(method, c.URL+path, strings.NewReader(text))
	Must(c.T, err)
	if c.Key != "" {
		request.Header.Set("Authorization", "Bearer "+c.Key)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	answer, err := HTTPClient.Do(request)
	if err != nil {
		return Response{}, err
	}
	defer answer.Body.Close()
	content, err := io.ReadAll(answer.Body)
	return Response{c.T, answer.StatusCode, answer.Header, string(content)}, err
}

// Do is Try for a request that must be answered. It holds the API's answers to the OpenAPI document.
func (c Client) Do(method, path string, body any, headers ...string) Response {
	c.T.Helper()
	r, err := c.Try(method, path, body, headers...)
	Must(c.T, err)
	c.checkAgainstOpenAPI(method, path, r)
	return r
}

// Get is Do with GET.
func (c Client) Get(path string, headers ...string) Response {
	c.T.Helper()
	return c.Do(http.MethodGet, path, nil, headers...)
}

// Post is Do with POST.
func (c Client) Post(path string, body any, headers ...string) Response {
	c.T.Helper()
	return c.Do(http.MethodPost, path, body, headers...)
}

// Create makes a payment from Order.
func (c Client) Create(account string, changes ...Object) view.Payment {
	c.T.Helper()
	return c.Post("/v1/payments", Order(account, changes...)).Is(http.StatusCreated).Payment()
}

// PathOf is a payment's path in the API.
func PathOf(p view.Payment) string { return "/v1/payments/" + string(p.ID) }

// CheckoutPath is the path of a payment's checkout page.
func CheckoutPath(p view.Payment) string { return "/pay/" + path.Base(p.CheckoutURL) }

// Read gives a payment as it now is.
func (c Client) Read(p view.Payment) view.Payment {
	c.T.Helper()
	return c.Get(PathOf(p)).Is(http.StatusOK).Payment()
}

// Attempt tries to pay through the API.
func (c Client) Attempt(p view.Payment, body Object) Response {
	c.T.Helper()
	return c.Post(PathOf(p)+"/attempts", body)
}

// Refund asks under a new idempotency key.
func (c Client) Refund(p view.Payment, body Object) Response {
	c.T.Helper()
	return c.Post(PathOf(p)+"/refunds", body, "Idempotency-Key", ids.Random(20))
}

// Sync has the service query the gateway now, and gives the payment afterwards.
func (c Client) Sync(p view.Payment) view.Payment {
	c.T.Helper()
	return c.Post(PathOf(p)+"/sync", nil).Is(http.StatusOK).Payment()
}

// Resolve clears a review word, as a person who has looked would.
func (c Client) Resolve(p view.Payment, review string) view.Payment {
	c.T.Helper()
	return c.Post(PathOf(p)+"/resolve", Object{"review": review, "note": "seen in the panel"}).Is(http.StatusOK).Payment()
}

// Submit posts a form of the checkout page. Fields are names and values in turn.
func (c Client) Submit(p view.Payment, fields ...string) Response {
	c.T.Helper()
	return c.As("").Post(CheckoutPath(p), Changed(url.Values{}, fields).Encode(), "Content-Type", FormType)
}

// Hosted starts an attempt on the gateway's own page.
func (c Client) Hosted(p view.Payment) *view.NextAction {
	c.T.Helper()
	return c.Attempt(p, Object{"method": "hosted"}).Is(http.StatusOK).Payment().NextAction
}

// FormOf gives the fields that a browser would post, or nil for a plain redirect.
func FormOf(action *view.NextAction) (fields url.Values) {
	if action.Fields != nil {
		fields = url.Values{}
	}
	for name, value := range action.Fields {
		fields.Set(name, value)
	}
	return fields
}

// FormType is the content type of a posted form.
const FormType = "application/x-www-form-urlencoded"

// Notify posts a gateway's message to a payment's account.
func (c Client) Notify(p view.Payment, body string, headers ...string) Response {
	c.T.Helper()
	return c.As("").Post("/notify/"+string(p.Account), body, append([]string{"Content-Type", FormType}, headers...)...)
}

// Follow brings the browser back from a gateway.
func (c Client) Follow(back sandbox.Return) Response {
	c.T.Helper()
	target, err := url.Parse(back.URL)
	Must(c.T, err)
	if back.Method == http.MethodGet {
		return c.As("").Get(target.RequestURI())
	}
	return c.As("").Post(target.RequestURI(), back.Fields.Encode(), "Content-Type", FormType, "Sec-Fetch-Site", "cross-site")
}

// Summary is a payment's status and review words, as tests state them.
func Summary(p view.Payment) string {
	return strings.TrimSpace(fmt.Sprint(p.Status, " ", strings.Trim(fmt.Sprint(p.Review), "[]")))
}

// Expect checks a summary such as "paid" or "paid duplicate_payment".
func (c Client) Expect(p view.Payment, want string) view.Payment {
	c.T.Helper()
	if p = c.Read(p); Summary(p) != want {
		c.T.Fatalf("the payment is %q, want %q: %+v", Summary(p), want, p)
	}
	return p
}

// Await waits for a summary.
func (c Client) Await(p view.Payment, want string) view.Payment {
	c.T.Helper()
	Eventually(c.T, want, func() string {
		p = c.Read(p)
		return Summary(p)
	})
	return p
}

// Events lists a payment's events.
func (c Client) Events(p view.Payment) []view.Event {
	c.T.Helper()
	return ListOf[view.Event](c.Get("/v1/events?payment=" + string(p.ID))).Data
}

// ExpectEvents checks the types of a payment's events, in order. It leaves out payment.settled, which comes with a sale at
// some gateways only.
func (c Client) ExpectEvents(p view.Payment, want ...string) {
	c.T.Helper()
	Equal(c.T, view.Each(slices.DeleteFunc(c.Events(p), isSettled), func(e view.Event) string { return string(e.Type) }), want)
}

func isSettled(e view.Event) bool { return e.Type == payment.EventSettled }

// Outcomes lists what became of the notifications that a query string selects.
func (c Client) Outcomes(query string) []string {
	c.T.Helper()
	return view.Each(ListOf[Object](c.Get("/v1/notifications?"+query)).Data, func(n Object) string { return fmt.Sprint(n["outcome"]) })
}
