package statements

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/api"
)

// paidSales makes payments that are paid, and a plain statement that has each on so many rows.
func paidSales(c Client, payments, rowsEach int) string {
	var next atomic.Int64
	parts := Together(32, func(int) string {
		var rows strings.Builder
		for i := next.Add(1); i <= int64(payments); i = next.Add(1) {
			p := c.Create("payu-form")
			id := fmt.Sprintf("00000000-0000-4000-8000-%012d", i)
			c.Notify(p, Confirmation(c.T, p, "transaction_id", id)).Is(http.StatusOK)
			fmt.Fprintf(&rows, "2026-04-%02d 10:00,sale,%s,%s,65000.00,2900.00,62100.00\n", 1+i%28, id, p.GatewayReference)
			for other := range rowsEach - 1 {
				fmt.Fprintf(&rows, "2026-04-%02d 10:00,sale,%d-%s,counter,65000.00,2900.00,62100.00\n", 1+i%28, other, id)
			}
		}
		return rows.String()
	})
	return plainHeader + strings.Join(parts, "")
}

func settledCount(c Client) (count int) {
	for cursor := new(string); cursor != nil; {
		page := ListOf[view.Payment](c.Get("/v1/payments?limit=100&cursor=" + *cursor))
		count += len(slices.DeleteFunc(page.Data, func(p view.Payment) bool { return p.Settlement == nil }))
		cursor = page.NextCursor
	}
	return count
}

func TestAnImportOrAnUndoingThatIsKilledIsWholeOrNothing(t *testing.T) {
	t.Parallel()
	const payments, rowsEach = 600, 10
	storetest.Each(t, func(t *testing.T, database string) {
		w := PrepareWorld(t, database, Options{Webhook: `events = ["payment.refunded"]`})
		folder := FolderWith(t, w.Settings())
		service := StartProcess(t, folder, "serve")
		file := paidSales(service.Client, payments, rowsEach)
		watched, err := store.OpenReader(t.Context(), database)
		Must(t, err)
		defer watched.Close()
		unfinished := func() (states []store.StatementState) {
			found, err := watched.UnfinishedStatements(t.Context())
			Must(t, err)
			return view.Each(found, func(s store.Statement) store.StatementState { return s.State })
		}
		// killIn lets the request finish if the state passes unseen, and then checks the same.
		killIn := func(state store.StatementState, method, path, body string) (listed []api.StatementSummary) {
			answered := make(chan struct{})
			go func() {
				defer close(answered)
				_, _ = service.Try(method, path, body) // it is cut off
			}()
			for hasEnded := false; !hasEnded && !slices.Contains(unfinished(), state); time.Sleep(time.Millisecond) {
				select {
				case <-answered:
					hasEnded = true
				default:
				}
			}
			time.Sleep(30 * time.Millisecond)
			service.Kill()
			<-answered
			t.Logf("killed in %v", unfinished())
			service = StartProcess(t, folder, "serve")
			listed = ListOf[api.StatementSummary](service.Get("/v1/statements")).Data
			Equal(t, service.SignIn(ShopKey).SumsOf("payu-form", "fee")["all"], int64(min(1, len(listed))*payments*rowsEach*2900_00))
			Within(t, time.Minute, 0, func() int { return len(unfinished()) })
			Equal(t, settledCount(service.Client), min(1, len(listed))*payments)
			return listed
		}
		killIn(store.Staging, http.MethodPost, "/v1/accounts/payu-form/statements", file)
		listed := killIn(store.Applying, http.MethodPost, "/v1/accounts/payu-form/statements", file)
		Equal(t, len(killIn(store.Undoing, http.MethodDelete, "/v1/statements/"+string(listed[0].ID), "")), len(listed)-1)
	})
}

func TestTwoNodesThatImportAtOnceTakeTurns(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		nodes := []Client{w.Client, w.Client}
		if store.IsPostgres(w.Database) {
			nodes[1].URL = w.StartNode().URL
		}
		file := paidSales(w.Client, 50, 20)
		fresh := Together(4, func(i int) int { return nodes[i%2].Import("payu-form", "", file).NewMovements })
		Equal(t, slices.Sorted(slices.Values(fresh)), []int{0, 0, 0, 1000})
		Equal(t, len(ListOf[view.Event](w.Get("/v1/events?limit=100&type=payment.settled")).Data), 50)
	})
}
