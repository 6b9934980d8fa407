package operation

import (
	"testing"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
)

func TestARefundsKeyFromTheFirstFormatHoldsUnderAnotherAPIKey(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database string) {
		restore(t, InRepository(t, "e2e", "testdata", "format-1"), database)
		w := NewWorld(t, database, keptOptions)
		_, holder := w.IssueKey("wompi")
		refunded := ListOf[view.Payment](holder.Get("/v1/payments")).Data[0]
		again := holder.Post(PathOf(refunded)+"/refunds", nil, "Idempotency-Key", "wompi")
		Equal(t, []string{string(again.Refund().ID), again.Header.Get("Idempotent-Replayed")}, []string{string(refunded.Refunds[0].ID), "true"})
	})
}
