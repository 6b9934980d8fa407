package webhooks

import (
	"context"
	"errors"
	"time"

	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/store"
)

const (
	// OutageInterval is how often FollowOutages must run.
	OutageInterval = 500 * time.Millisecond
	// probeInterval is how often one delivery is sent early to a failing endpoint, whose schedule may by now wait a day.
	probeInterval = time.Minute
)

// FollowOutages probes the endpoints that are failing, and wakes the backlog of those that have answered again.
func (s *Sender) FollowOutages(ctx context.Context) error {
	outages, err := s.env.Store.Outages(ctx)
	for _, outage := range outages {
		if !outage.FailingSince.IsZero() {
			s.failing.Store(outage.Endpoint, true)
		}
		err = errors.Join(err, s.followOutage(ctx, outage))
	}
	return err
}

func (s *Sender) followOutage(ctx context.Context, outage store.Outage) error {
	now := s.env.Now()
	if !outage.AnsweredAt.IsZero() {
		if err := s.env.Store.Wake(ctx, outage.Endpoint, now); err != nil {
			return err
		}
		return s.env.Store.BacklogWoken(outage)
	}
	if now.Sub(outage.ProbedAt) < probeInterval {
		return nil
	}
	return core.UnlessConflict(s.env.Store.ProbeOutage(outage, now))
}

// FollowParked releases the deliveries whose endpoint is back, and gives up on those of one that was deleted.
func (s *Sender) FollowParked(ctx context.Context) error {
	lanes, err := s.env.Store.ParkedEndpoints(ctx)
	if err != nil || len(lanes) == 0 {
		return err
	}
	known, err := s.endpoints.current(ctx)
	if err != nil {
		return err
	}
	for _, lane := range lanes {
		switch e := known.byLane[lane]; {
		case e != nil && !e.Disabled:
			err = errors.Join(err, s.env.Store.Unpark(ctx, lane, s.env.Now()))
		case e == nil && isAddedLane(lane):
			err = errors.Join(err, s.env.Store.DropBacklog(ctx, lane))
		}
	}
	return err
}
