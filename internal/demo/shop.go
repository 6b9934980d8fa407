package demo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"sync"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/money"
)

const (
	shopName   = "Café Cordillera"
	firstOrder = 1001
)

// offer is a way to buy the shop's one product.
type offer struct {
	ID, Account, Gateway, Country string
	Monthly                       bool
	Price                         money.Amount
}

// offers has one for each gateway's sample account, and then a subscription at the first that has them.
var offers = func() (all []offer) {
	var subscriptions []offer
	for _, driver := range app.Drivers {
		sample, account := driver.Sample, string(driver.Sample.ID)
		all = append(all, offer{account, account, driver.Title, sample.Country, false, sample.Price})
		if sample.MonthlyPrice.Minor() > 0 && subscriptions == nil {
			subscriptions = []offer{{"monthly", account, driver.Title, sample.Country, true, sample.MonthlyPrice}}
		}
	}
	return append(all, subscriptions...)
}()

// shop uses Recaudo as any shop would: through its API and its webhook.
type shop struct {
	url, key string
	verifier *standardwebhooks.Webhook

	mu     sync.Mutex
	orders []order
}

type order struct {
	Number int
	Buyer  string
	offer
	CheckoutURL string
	Status      string
	// Webhooks are the types of the events received, by id, since one can arrive twice.
	Webhooks map[string]string
	version  int64
}

func newShop(url, key, webhookSecret string) (*shop, error) {
	verifier, err := standardwebhooks.NewWebhook(webhookSecret)
	return &shop{url: url, key: key, verifier: verifier}, err
}

func (s *shop) place(ctx context.Context, chosen offer, name, email, language string) (checkoutURL string, err error) {
	s.mu.Lock()
	index := len(s.orders)
	s.orders = append(s.orders, order{Number: firstOrder + index, Buyer: name, offer: chosen, Status: "open", Webhooks: map[string]string{}})
	s.mu.Unlock()

	reference := strconv.Itoa(firstOrder + index)
	var created struct {
		CheckoutURL string `json:"checkout_url"`
	}
	path, request := "/v1/payments", map[string]any{
		"account": chosen.Account, "reference": reference, "amount": chosen.Price.Decimal(), "currency": chosen.Price.Currency(),
		"description": "Café de origen, 500 g", "buyer": map[string]string{"name": name, "email": email}, "language": language,
		"return_url": s.url + "/shop/orders/" + reference + "?lang=" + language, "metadata": map[string]string{"order": reference},
	}
	if chosen.Monthly {
		path, request["interval"] = "/v1/subscriptions", "month"
	}
	err = s.call(ctx, path, request, &created)

	s.mu.Lock()
	defer s.mu.Unlock()
	s.orders[index].CheckoutURL = created.CheckoutURL
	return created.CheckoutURL, err
}

func (s *shop) call(ctx context.Context, path string, body, answer any) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return err
	}
	return s.post(ctx, path, encoded, answer)
}

func (s *shop) post(ctx context.Context, path string, body []byte, answer any) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+s.key)
	request.Header.Set("Idempotency-Key", ids.Random(20))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusBadRequest {
		problem, _ := io.ReadAll(response.Body) // as much as came
		return fmt.Errorf("%s: %s", response.Status, problem)
	}
	return json.NewDecoder(response.Body).Decode(answer)
}

// webhook is the only thing that changes an order's status.
func (s *shop) webhook(w http.ResponseWriter, r *http.Request) {
	var event struct {
		ID, Type string
		Data     struct {
			Status, Subscription string
			Version              int64
			Metadata             struct{ Order string }
		}
	}
	body, err := httpx.ReadBody(w, r)
	if err != nil || s.verifier.Verify(body, r.Header) != nil || json.Unmarshal(body, &event) != nil {
		http.Error(w, "not a signed event", http.StatusBadRequest)
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if order := s.find(event.Data.Metadata.Order); order != nil {
		order.Webhooks[event.ID] = event.Type
		// Events can arrive out of order, and a subscription's later charges are other payments.
		if event.Data.Version > order.version && (event.Data.Subscription == "" || order.Status != "paid") {
			order.Status, order.version = event.Data.Status, event.Data.Version
		}
	}
	_, _ = io.WriteString(w, "ok")
}

func (s *shop) find(number string) *order {
	n, err := strconv.Atoi(number)
	if err != nil || n < firstOrder || n >= firstOrder+len(s.orders) {
		return nil
	}
	return &s.orders[n-firstOrder]
}
