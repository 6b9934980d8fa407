package webhooks

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const idPrefix = "whk"

// endpoint is a URL to which events are posted. It is in the settings file, or was added at run time.
type endpoint struct {
	// AddedWebhook has no CreatedAt or Sealed for one in the settings.
	store.AddedWebhook
	credentials
	added bool
	// broken says why its credentials could not be read, if so.
	broken error
}

// credentials are what is stored encrypted. Their JSON is part of the stored format.
type credentials struct {
	URL string `json:"url"`
	// Secrets has the current one first.
	Secrets []secret `json:"secrets"`
}

type secret struct {
	Key []byte `json:"key"`
	// Until is set once it has been replaced.
	Until time.Time `json:"until,omitzero"`
}

func (c credentials) secretsAt(now time.Time) []secret {
	return slices.DeleteFunc(slices.Clone(c.Secrets), func(s secret) bool { return !s.Until.IsZero() && !now.Before(s.Until) })
}

func fromSettings(hook config.Webhook, databaseSecret []byte) *endpoint {
	// The digest is keyed, since a name may hold a token. The zeros are a time at which no endpoint was added.
	digest := hmac.New(sha256.New, databaseSecret)
	digest.Write([]byte("webhook " + hook.Name))
	id := store.WebhookID(idPrefix + "_0000" + hex.EncodeToString(digest.Sum(nil)[:10]))

	e := &endpoint{AddedWebhook: store.AddedWebhook{ID: id, Name: hook.Name, Accounts: hook.Accounts, Events: hook.Events}}
	e.URL = hook.URL
	for _, key := range hook.Secrets {
		e.Secrets = append(e.Secrets, secret{Key: key})
	}
	return e
}

// lane is what the endpoint's deliveries are stored under.
func (e *endpoint) lane() string {
	if e.added {
		return string(e.ID)
	}
	return e.Name
}

// isAddedLane tells the lane of an endpoint that was deleted from that of one which has left the settings.
func isAddedLane(lane string) bool {
	return strings.HasPrefix(lane, idPrefix+"_") && !ids.TimeOf(lane).IsZero()
}

func (e *endpoint) takes(event store.Event) bool {
	return !e.Disabled && core.Covers(e.Accounts, event.Account) && core.Covers(e.Events, event.Type)
}

// isWithin reports whether the caller sees every account whose events the endpoint may get.
func (e *endpoint) isWithin(caller access.Caller) bool {
	if !caller.IsLimited() {
		return true
	}
	return len(e.Accounts) > 0 && !slices.ContainsFunc(e.Accounts, func(id payment.AccountID) bool { return !caller.Sees(id) })
}

// Webhook is an endpoint as one caller may see it.
type Webhook struct {
	ID store.WebhookID
	// URL is only the scheme and host for a caller who could not have set it, since the rest may hold a token.
	Name, URL string
	// Accounts and Events are empty for all.
	Accounts []payment.AccountID
	Events   []payment.EventType
	// Added is false for one in the settings file, which has no CreatedAt.
	Added, Disabled bool
	CreatedAt       time.Time
	// FailingSince is the first failure since the last success; zero if all is well.
	FailingSince time.Time
	store.Undelivered
	// Secret is set only when it has just been drawn.
	Secret string
}

func (e *endpoint) shownTo(caller access.Caller) Webhook {
	shown := Webhook{
		ID: e.ID, Name: e.nameFor(caller), URL: origin(e.URL), Accounts: e.Accounts, Events: e.Events,
		Added: e.added, Disabled: e.Disabled, CreatedAt: e.CreatedAt,
	}
	address, err := url.Parse(e.URL)
	switch {
	case err != nil:
	case e.added && caller.CanWrite() == nil:
		shown.URL = address.Redacted()
	case caller.CanManage() == nil:
		// Whoever wrote the settings file may not be the holder of any key.
		shown.URL += address.EscapedPath()
	}
	return shown
}

func (e *endpoint) nameFor(caller access.Caller) string { return nameFor(caller, e.Name) }

// nameFor shortens a name that is a URL, as those in the settings are by default.
func nameFor(caller access.Caller, name string) string {
	if caller.CanManage() == nil {
		return name
	}
	return origin(name)
}

// origin is a URL's scheme and host. It leaves any other text as it is.
func origin(text string) string {
	address, err := url.Parse(text)
	if err != nil || address.Host == "" {
		return text
	}
	return address.Scheme + "://" + address.Host
}
