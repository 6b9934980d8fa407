package e2e

import (
	"bytes"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

// cluster starts three nodes at once on an empty PostgreSQL database.
func cluster(t *testing.T) (*world, []client) {
	t.Parallel()
	w := prepareWorld(t, storetest.Postgres(t), options{})
	nodes := together(3, func(int) *app.App { return w.startNode() })
	w.app, w.url = nodes[0], nodes[0].URL
	return w, view.Each(nodes, func(node *app.App) client { return client{t, node.URL, shopKey} })
}

func TestTheSameMessageOrKeyOnSeveralNodesTakesEffectOnce(t *testing.T) {
	w, nodes := cluster(t)
	for i := range 10 {
		key := []string{"Idempotency-Key", strings.Repeat("k", i+1)}
		created := together(6, func(n int) string {
			return nodes[n%3].post("/v1/payments", order("payu-form"), key...).is(http.StatusCreated).body
		})
		equal(t, len(slices.Compact(created)), 1)
		p := decode[view.Payment](t, []byte(created[0]))
		together(6, func(n int) response { return nodes[n%3].notify(p, confirmation(t, p)).is(http.StatusOK) })
		w.expectEvents(p, "payment.paid")
		eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(p) })
	}
	p := w.create("payu")
	onEveryNode := func(path string, body object) {
		answers := together(6, func(n int) string { return nodes[n%3].post(pathOf(p)+path, body, "Idempotency-Key", path).body })
		equal(t, len(slices.Compact(answers)), 1)
	}
	onEveryNode("/attempts", byCard())
	onEveryNode("/refunds", nil)
	equal(t, []int{w.sandbox.Calls(sandbox.PayU, sandbox.CallCharge), w.sandbox.Calls(sandbox.PayU, sandbox.CallRefund)}, []int{1, 1})
}

func TestADuePaymentIsTendedByOneNode(t *testing.T) {
	w, _ := cluster(t)
	w.hosted(w.create("payu"))
	w.fault(sandbox.CallQuery, sandbox.FaultHang, 1)
	w.advance(7 * time.Minute)
	eventually(t, 1, func() int { return w.sandbox.Calls(sandbox.PayU, sandbox.CallQuery) })
	// Each of these waits for a round of the nodes' polling, in which the hung payment is still due.
	for range 6 {
		p := w.create("payu-form", object{"expires_at": w.sandbox.Now().Add(time.Second)})
		w.advance(time.Second)
		w.await(p, "expired")
	}
	equal(t, w.sandbox.Calls(sandbox.PayU, sandbox.CallQuery), 1)
}

func TestPagingThroughEventsSkipsNoneThatCommittedLate(t *testing.T) {
	w, nodes := cluster(t)
	// Some commits linger after their events have taken a number.
	storetest.Exec(t, w.database, `CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS
		$$ BEGIN PERFORM pg_sleep(CASE WHEN NEW.seq % 7 = 0 THEN 0.05 ELSE 0 END); RETURN NULL; END $$;
		CREATE TRIGGER linger AFTER INSERT ON events FOR EACH ROW EXECUTE FUNCTION linger()`)
	const perNode = 30
	var writers sync.WaitGroup
	for _, node := range nodes {
		writers.Go(func() {
			for range perNode {
				node.post(pathOf(node.create("payu-form"))+"/cancel", nil).is(http.StatusOK)
			}
		})
	}
	seen, after := 0, ""
	within(t, 15*time.Second, 3*perNode, func() int {
		for _, event := range listOf[view.Event](w.get("/v1/events?after=" + after)).Data {
			seen, after = seen+1, string(event.ID)
		}
		return seen
	})
	writers.Wait()
}

func TestASecondServeOnOneSQLiteFileIsRefused(t *testing.T) {
	w := onSQLite(t, options{})
	run(t, folderWith(t, w.settings()), nil, "serve").is(1).has("another recaudo process is serving")
	w.create("payu")
}

func TestADatabaseFromANewerVersionIsRefusedUntouched(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		w.stop(w.app)
		storetest.Exec(t, w.database, `INSERT INTO schema_versions (version_id, is_applied) VALUES (999, true)`)
		before, _ := os.ReadFile(w.database)
		run(t, folderWith(t, w.settings()), nil, "serve").is(1).has("newer Recaudo")
		after, _ := os.ReadFile(w.database)
		equal(t, bytes.Equal(before, after), true)
	})
}

// everything is all that a shop can read.
func (c client) everything() (lists []string) {
	for _, list := range []string{"payments", "events", "notifications", "cards", "subscriptions"} {
		lists = append(lists, strings.ReplaceAll(c.get("/v1/"+list).is(http.StatusOK).body, c.url, ""))
	}
	return lists
}

func TestSQLiteIsCopiedWholeIntoPostgreSQL(t *testing.T) {
	target := storetest.Postgres(t)
	w := onSQLite(t, options{retryAfter: time.Hour, top: `public_url = "https://pagos.example.com"`})
	w.shop.answerWith(func(view.Event) int { return http.StatusServiceUnavailable })
	key := []string{"Idempotency-Key", "k"}
	created := w.post("/v1/payments", order("payu-form"), key...)
	paid, open := created.payment(), w.create("payu-form")
	w.notify(paid, confirmation(t, paid)+"&x=\xe1\x00").is(http.StatusOK)
	w.post("/v1/cards", object{"account": "payu", "card": byCard()["card"]}).is(http.StatusCreated)
	before, folder := w.everything(), folderWith(t, w.settings())

	run(t, folder, nil, "copy", "--to", target).is(1).has("another recaudo process is serving")
	w.stop(w.app)
	run(t, folder, nil, "copy", "--to", target).is(0).has("Copied 2 payments")
	run(t, folder, nil, "copy", "--to", target).is(1).has("already has")

	w.shop.answerWith(nil)
	w.database = target
	w.url = w.startNode().URL
	equal(t, w.everything(), before)
	equal(t, w.post("/v1/payments", order("payu-form"), key...).body, created.body)
	w.advance(time.Hour)
	eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(paid) })
	w.notify(open, confirmation(t, open)).is(http.StatusOK)
	equal(t, listOf[view.Event](w.get("/v1/events")).Data[1].Data.ID, open.ID)
}
