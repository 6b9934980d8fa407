package payments

import (
	"context"
	"encoding/json"

	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
)

// Tidy forgets what is past its time. It is safe on several nodes at once.
func (s Worker) Tidy(ctx context.Context) error {
	if err := s.env.Store.ForgetExpiredKeys(s.env.Now()); err != nil || s.env.Config.EraseAfter == 0 {
		return err
	}
	before := s.env.Now().Add(-s.env.Config.EraseAfter)
	if err := s.env.Store.EachUnerased(ctx, before, func(record *store.Record) error { return s.erase(ctx, record) }); err != nil {
		return err
	}
	return s.env.Store.EraseMessages(ctx, before)
}

// everyEvent is a page that holds all of a payment's events.
const everyEvent = 1 << 16

func (s *engine) erase(ctx context.Context, record *store.Record) error {
	return s.update(ctx, record, func(e *edit) error {
		e.EraseBuyer()
		events, err := s.env.Store.Events(ctx, store.EventFilter{Page: store.Page{Limit: everyEvent}, Payment: e.ID})
		for _, event := range events {
			var body view.Event
			if err := json.Unmarshal(event.Body, &body); err != nil {
				return err
			}
			body.Data.EraseBuyer()
			erased, err := json.Marshal(body)
			if err != nil {
				return err
			}
			e.change.RewriteEvent(event.ID, erased)
		}
		return err
	})
}
