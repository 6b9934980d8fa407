package config

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// Webhook is a shop's endpoint.
type Webhook struct {
	// Name ties undelivered events to the endpoint. It is the URL unless given.
	Name    string
	URL     string
	Secrets [][]byte
	// Accounts and Events are empty for all.
	Accounts []payment.AccountID
	Events   []payment.EventType
}

// maxWebhookName is within what the store keeps whole.
const maxWebhookName = 500

func (c *Config) readWebhook(s *section) Webhook {
	hook := Webhook{Name: s.text("name"), URL: s.required("url"), Accounts: c.scope(s)}
	address, err := gateway.WebURL("url", hook.URL)
	s.adopt(err)
	if hook.Name == "" && err == nil {
		// The name is stored and shown, and a URL may carry a password or a token.
		address.User, address.RawQuery = nil, ""
		hook.Name = address.String()
	}
	if len(hook.Name) > maxWebhookName {
		s.fail("name", "must be at most %d bytes; by default it is the URL", maxWebhookName)
	}
	if slices.ContainsFunc(c.Webhooks, func(other Webhook) bool { return other.Name == hook.Name }) {
		s.fail("name", "must tell this webhook from the other at %s", hook.Name)
	}
	hook.Secrets = append(hook.Secrets, webhookSecret(s, "secret", s.required("secret")))
	if previous := s.text("previous_secret"); previous != "" {
		hook.Secrets = append(hook.Secrets, webhookSecret(s, "previous_secret", previous))
	}
	for _, name := range s.filter("events") {
		if !slices.Contains(payment.EventTypes(), payment.EventType(name)) {
			s.fail("events", "%q is not an event type, such as payment.paid", name)
		}
		hook.Events = append(hook.Events, payment.EventType(name))
	}
	return hook
}

func webhookSecret(s *section, key, text string) []byte {
	const minBytes = 16
	secret, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.TrimPrefix(text, "whsec_"), "="))
	if err != nil || len(secret) < minBytes {
		s.fail(key, "must be whsec_ and at least %d random bytes in Base64; try: echo whsec_$(openssl rand -base64 32)", minBytes)
	}
	return secret
}
