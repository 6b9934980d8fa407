package access

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/seal"
	"github.com/recaudo/recaudo/internal/service/core"
)

// SessionLife is how long a sign-in to the console lasts.
const SessionLife = 12 * time.Hour

// Sessions are sign-ins to the console.
type Sessions struct {
	env  *core.Env
	keys *Keys
}

// NewSessions makes a Sessions.
func NewSessions(env *core.Env, keys *Keys) *Sessions { return &Sessions{env, keys} }

// Start keeps an API key under a cookie. The key is checked again at each use, and neither the cookie nor the
// database alone gives it away.
func (s *Sessions) Start(secret string) (cookie string, err error) {
	cookie = ids.Random(52)
	return cookie, s.env.Store.SaveSession(digest(cookie), seal.Close(cookie, "session", []byte(secret)), s.env.Now().Add(SessionLife), s.env.Now())
}

// Caller finds a cookie's caller.
func (s *Sessions) Caller(ctx context.Context, cookie string) (caller Caller, known bool, err error) {
	sealed, err := s.env.Store.Session(ctx, digest(cookie), s.env.Now())
	if err != nil {
		return caller, false, core.UnlessNotFound(err)
	}
	secret, err := seal.Open([]string{cookie}, "session", sealed)
	if err != nil {
		return caller, false, err
	}
	return s.keys.Authenticate(ctx, string(secret))
}

// End signs out.
func (s *Sessions) End(cookie string) error { return s.env.Store.DeleteSession(digest(cookie)) }
