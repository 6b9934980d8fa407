package payments

import (
	"context"
	"encoding/json"
	"time"

	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/store"
)

// Tidy forgets what was past its time at a moment. It is safe on several nodes at once.
func (s Worker) Tidy(ctx context.Context, asOf time.Time) error {
	if err := s.env.Store.ForgetExpiredKeys(asOf); err != nil || s.env.Config.EraseAfter == 0 {
		return err
	}
	before := asOf.Add(-s.env.Config.EraseAfter)
	if err := s.env.Store.EachUnerased(ctx, before, func(record *store.Record) error {
		err := s.erase(ctx, record)
		if _, damaged := damageIn(err); damaged {
			s.env.Log.ErrorContext(ctx, "a damaged payment's buyer was not erased", "payment", record.ID)
		}
		return unlessDamaged(err)
	}); err != nil {
		return err
	}
	return s.env.Store.EraseMessages(ctx, before)
}

func (s *engine) erase(ctx context.Context, record *store.Record) error {
	return s.update(ctx, record, func(e *edit) error {
		e.EraseBuyer()
		for filter := (store.EventFilter{Page: store.Page{Limit: 100}, Payment: e.ID}); ; {
			events, err := s.env.Store.Events(ctx, filter)
			if err != nil || len(events) == 0 {
				return err
			}
			for _, event := range events {
				body := webhooks.ReadEvent(event)
				body.Data.EraseBuyer()
				erased, err := json.Marshal(body)
				if err != nil {
					return err
				}
				e.change.RewriteEvent(event.ID, erased)
				filter.Cursor = string(event.ID)
			}
		}
	})
}
