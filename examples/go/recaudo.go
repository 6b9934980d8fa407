package main

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	webhookTolerance = 5 * time.Minute
	maxWebhookBytes  = 4 << 20
)

type newPayment struct {
	Account     string `json:"account"`
	Reference   string `json:"reference"`
	Amount      string `json:"amount"`
	Currency    string `json:"currency"`
	Description string `json:"description"`
	ReturnURL   string `json:"return_url"`
}

type payment struct {
	newPayment
	Mode        string            `json:"mode"`
	CheckoutURL string            `json:"checkout_url"`
	Metadata    map[string]string `json:"metadata"`
}

type event struct {
	Type string  `json:"type"`
	Data payment `json:"data"`
}

// recaudo creates payments and verifies webhooks.
type recaudo struct {
	url, key   string
	webhookKey []byte
}

func newRecaudo(url, key, webhookSecret string) (*recaudo, error) {
	webhookKey, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.TrimPrefix(webhookSecret, "whsec_"), "="))
	// With an empty secret, anyone could sign a webhook.
	if key == "" || err != nil || len(webhookKey) < 16 {
		return nil, errors.New("set RECAUDO_KEY and RECAUDO_WEBHOOK_SECRET to the secrets in recaudo.toml")
	}
	return &recaudo{url, key, webhookKey}, nil
}

func (c *recaudo) createPayment(ctx context.Context, idempotencyKey string, params newPayment) (p payment, err error) {
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	body, err := json.Marshal(params)
	if err != nil {
		return p, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url+"/v1/payments", bytes.NewReader(body))
	if err != nil {
		return p, err
	}
	request.Header.Set("Authorization", "Bearer "+c.key)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Idempotency-Key", idempotencyKey)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return p, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil {
		return p, err
	}
	if response.StatusCode != http.StatusCreated {
		return p, fmt.Errorf("creating a payment: %s: %s", response.Status, answer)
	}
	err = json.Unmarshal(answer, &p)
	return p, err
}

// verifyWebhook follows Standard Webhooks. The body must be the bytes that arrived, not JSON encoded again.
func (c *recaudo) verifyWebhook(header http.Header, body []byte) (e event, err error) {
	timestamp := header.Get("webhook-timestamp")
	seconds, err := strconv.ParseInt(timestamp, 10, 64)
	if err != nil || time.Since(time.Unix(seconds, 0)).Abs() > webhookTolerance {
		return e, errors.New("the webhook's timestamp is not recent")
	}
	mac := hmac.New(sha256.New, c.webhookKey)
	fmt.Fprintf(mac, "%s.%s.%s", header.Get("webhook-id"), timestamp, body)
	expected := []byte("v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	// There are two signatures while a secret is being rotated.
	signatures := strings.Fields(header.Get("webhook-signature"))
	if !slices.ContainsFunc(signatures, func(signature string) bool { return hmac.Equal([]byte(signature), expected) }) {
		return e, errors.New("the webhook's signature is wrong")
	}
	err = json.Unmarshal(body, &e)
	return e, err
}
