package operation

import (
	"bytes"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// cluster starts three nodes at once on an empty PostgreSQL database.
func cluster(t *testing.T) (*World, []Client) {
	t.Parallel()
	w := PrepareWorld(t, storetest.Postgres(t), Options{})
	nodes := Together(3, func(int) *app.App { return w.StartNode() })
	w.App, w.URL = nodes[0], nodes[0].URL
	return w, view.Each(nodes, func(node *app.App) Client { return Client{T: t, URL: node.URL, Key: ShopKey} })
}

func TestTheSameMessageOrKeyOnSeveralNodesTakesEffectOnce(t *testing.T) {
	w, nodes := cluster(t)
	for i := range 10 {
		key := []string{"Idempotency-Key", strings.Repeat("k", i+1)}
		created := Together(6, func(n int) string {
			return nodes[n%3].Post("/v1/payments", Order("payu-form"), key...).Is(http.StatusCreated).Body
		})
		Equal(t, len(slices.Compact(created)), 1)
		p := Decode[view.Payment](t, []byte(created[0]))
		Together(6, func(n int) Response { return nodes[n%3].Notify(p, Confirmation(t, p)).Is(http.StatusOK) })
		w.ExpectEvents(p, "payment.paid")
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
	}
	p := w.Create("payu")
	onEveryNode := func(path string, body Object) {
		answers := Together(6, func(n int) string { return nodes[n%3].Post(PathOf(p)+path, body, "Idempotency-Key", path).Body })
		Equal(t, len(slices.Compact(answers)), 1)
	}
	onEveryNode("/attempts", ByCard())
	onEveryNode("/refunds", nil)
	Equal(t, []int{w.Sandbox.Calls(sandbox.PayU, sandbox.CallCharge), w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []int{1, 1})
}

func TestADuePaymentIsTendedByOneNode(t *testing.T) {
	w, _ := cluster(t)
	w.Hosted(w.Create("payu"))
	w.Fault(sandbox.CallQuery, sandbox.FaultHang, 1)
	w.Advance(7 * time.Minute)
	Eventually(t, 1, func() int { return w.Sandbox.Calls(sandbox.PayU, sandbox.CallQuery) })
	// Each of these waits for a round of the nodes' polling, in which the hung payment is still due.
	for range 6 {
		p := w.Create("payu-form", Object{"expires_at": w.Sandbox.Now().Add(time.Second)})
		w.Advance(time.Second)
		w.Await(p, "expired")
	}
	Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallQuery), 1)
}

func TestPagingThroughEventsSkipsNoneThatCommittedLate(t *testing.T) {
	w, nodes := cluster(t)
	// Some commits linger after their events have taken a number.
	storetest.Exec(t, w.Database, `CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS
		$$ BEGIN PERFORM pg_sleep(CASE WHEN NEW.seq % 7 = 0 THEN 0.05 ELSE 0 END); RETURN NULL; END $$;
		CREATE TRIGGER linger AFTER INSERT ON events FOR EACH ROW EXECUTE FUNCTION linger()`)
	const perNode = 30
	var writers sync.WaitGroup
	for _, node := range nodes {
		writers.Go(func() {
			for range perNode {
				node.Post(PathOf(node.Create("payu-form"))+"/cancel", nil).Is(http.StatusOK)
			}
		})
	}
	seen, after := 0, ""
	Within(t, 15*time.Second, 3*perNode, func() int {
		for _, event := range ListOf[view.Event](w.Get("/v1/events?after=" + after)).Data {
			seen, after = seen+1, string(event.ID)
		}
		return seen
	})
	writers.Wait()
}

func TestASecondServeOnOneSQLiteFileIsRefused(t *testing.T) {
	w := OnSQLite(t, Options{})
	Run(t, FolderWith(t, w.Settings()), nil, "serve").Is(1).Has("another recaudo process is serving")
	w.Create("payu")
}

func TestADatabaseFromANewerVersionIsRefusedUntouched(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		w.Stop(w.App)
		storetest.Exec(t, w.Database, `INSERT INTO schema_versions (version_id, is_applied) VALUES (999, true)`)
		before, _ := os.ReadFile(w.Database)
		Run(t, FolderWith(t, w.Settings()), nil, "serve").Is(1).Has("newer Recaudo")
		after, _ := os.ReadFile(w.Database)
		Equal(t, bytes.Equal(before, after), true)
	})
}

// everything is all that a shop can read.
func everything(c Client) (lists []string) {
	for _, list := range []string{"payments", "events", "notifications", "cards", "subscriptions"} {
		lists = append(lists, strings.ReplaceAll(c.Get("/v1/"+list).Is(http.StatusOK).Body, c.URL, ""))
	}
	return lists
}

func TestSQLiteIsCopiedWholeIntoPostgreSQL(t *testing.T) {
	target := storetest.Postgres(t)
	w := OnSQLite(t, Options{RetryAfter: time.Hour, Top: `public_url = "https://pagos.example.com"`})
	w.Shop.AnswerWith(func(view.Event) int { return http.StatusServiceUnavailable })
	key := []string{"Idempotency-Key", "k"}
	created := w.Post("/v1/payments", Order("payu-form"), key...)
	paid, open := created.Payment(), w.Create("payu-form")
	w.Notify(paid, Confirmation(t, paid)+"&x=\xe1\x00").Is(http.StatusOK)
	w.Post("/v1/cards", Object{"account": "payu", "card": ByCard()["card"]}).Is(http.StatusCreated)
	before, folder := everything(w.Client), FolderWith(t, w.Settings())

	Run(t, folder, nil, "copy", "--to", target).Is(1).Has("another recaudo process is serving")
	w.Stop(w.App)
	Run(t, folder, nil, "copy", "--to", target).Is(0).Has("Copied 2 payments")
	Run(t, folder, nil, "copy", "--to", target).Is(1).Has("already has")

	w.Shop.AnswerWith(nil)
	w.Database = target
	w.URL = w.StartNode().URL
	Equal(t, everything(w.Client), before)
	Equal(t, w.Post("/v1/payments", Order("payu-form"), key...).Body, created.Body)
	w.Advance(time.Hour)
	Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(paid) })
	w.Notify(open, Confirmation(t, open)).Is(http.StatusOK)
	Equal(t, ListOf[view.Event](w.Get("/v1/events")).Data[1].Data.ID, open.ID)
}
