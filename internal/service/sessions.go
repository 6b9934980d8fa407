package service

import (
	"context"
	"time"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/seal"
)

// SessionLife is how long a sign-in to the console lasts.
const SessionLife = 12 * time.Hour

// StartSession keeps an API key under a cookie. The key is checked again at each use, and neither the cookie nor the
// database alone gives it away.
func (s *Service) StartSession(secret string) (cookie string, err error) {
	cookie = ids.Random(52)
	return cookie, s.store.SaveSession(digest(cookie), seal.Close(cookie, "session", []byte(secret)), s.Now().Add(SessionLife), s.Now())
}

// Session finds a cookie's caller.
func (s *Service) Session(ctx context.Context, cookie string) (caller Caller, known bool, err error) {
	sealed, err := s.store.Session(ctx, digest(cookie), s.Now())
	if err != nil {
		return caller, false, unlessNotFound(err)
	}
	secret, err := seal.Open([]string{cookie}, "session", sealed)
	if err != nil {
		return caller, false, err
	}
	return s.Authenticate(ctx, string(secret))
}

// EndSession signs out.
func (s *Service) EndSession(cookie string) error { return s.store.DeleteSession(digest(cookie)) }
