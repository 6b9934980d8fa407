package httpx

import (
	"net/http"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/throttle"
)

// Gate checks API keys, wherever they are presented.
type Gate struct {
	Proxies
	keys      *access.Keys
	now       func() time.Time
	wrongKeys throttle.ByAddress
}

// NewGate makes a Gate.
func NewGate(keys *access.Keys, now func() time.Time, proxies Proxies) *Gate {
	return &Gate{Proxies: proxies, keys: keys, now: now, wrongKeys: throttle.ByAddress{Every: 3 * time.Second, Burst: 20}}
}

// Bearer finds the caller from the Authorization header.
func (g *Gate) Bearer(w http.ResponseWriter, r *http.Request) (access.Caller, error) {
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		secret = ""
	}
	caller, err := g.Admit(w, r, secret)
	if err != nil {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	return caller, err
}

// Admit finds a secret's caller. A right key always passes: keys are too long to guess, and a stranger behind the
// same proxy must not be able to lock the shop out.
func (g *Gate) Admit(w http.ResponseWriter, r *http.Request, secret string) (access.Caller, error) {
	caller, known, err := g.keys.Authenticate(r.Context(), strings.TrimSpace(secret))
	switch {
	case err != nil || known:
		return caller, err
	case secret != "" && !g.wrongKeys.Allow(g.Client(r), g.now()):
		w.Header().Set("Retry-After", "3")
		return caller, &Problem{Status: http.StatusTooManyRequests, Code: "too_many_wrong_keys", Message: "this address has sent too many wrong keys"}
	}
	return caller, &Problem{Status: http.StatusUnauthorized, Code: "unauthorized", Message: "send Authorization: Bearer and one of the API keys"}
}
