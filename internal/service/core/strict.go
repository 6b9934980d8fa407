package core

import (
	"context"
	"time"

	"golang.org/x/time/rate"
)

// newMistakeWarnings bounds the lines that a shop's repeated mistake adds to the log.
func newMistakeWarnings() *rate.Limiter { return rate.NewLimiter(rate.Every(time.Minute), 10) }

// RefuseIfStrict takes a request's likely mistake, or nil. Released programs may make such mistakes and still work,
// so only strict_requests refuses them.
func (e *Env) RefuseIfStrict(ctx context.Context, mistake error) error {
	if mistake == nil || e.Config.StrictRequests {
		return mistake
	}
	if e.mistakeWarnings.Allow() {
		e.Log.WarnContext(ctx, "a request is probably a mistake, which strict_requests would refuse", "mistake", mistake.Error())
	}
	return nil
}
