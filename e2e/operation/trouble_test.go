package operation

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
	"github.com/recaudo/recaudo/sandbox"
)

func TestAMissingAccountIsReportedAndItsNotificationsAreKept(t *testing.T) {
	named := func(id string) string { return strings.Replace(CountryAccount("CO", 512321), "payu-CO", id, 1) }
	Everywhere(t, Options{Accounts: named("tienda")}, func(t *testing.T, w *World) {
		p := w.Create("tienda")
		checkout := w.Open(p)
		w.Options.Accounts = named("renamed")
		w.Restart()
		Response{T: t, Body: w.Log.String()}.Has("the account tienda (payu, test) is not in the settings")
		w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
		_, err := w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
		Must(t, err)
		w.Notify(p, Confirmation(t, p, "transaction_id", w.Ledger(p, sandbox.KindCharge)[0].ID)).Is(http.StatusServiceUnavailable)
		w.Post("/notify/never-was", "a=b").Is(http.StatusNotFound)
		w.Await(p, "open account_missing")
		w.SignIn(ShopKey).Open("?lang=en").Has("The account tienda is not in the settings")
		w.SignIn(ShopKey).Open("/payments/" + string(p.ID) + "?lang=en").Has("cannot tell whether they have paid").Lacks("They have not paid")
		w.SignIn(ScopedKey).Open("").Lacks("tienda is not", "cuenta tienda")
		if !testing.Short() {
			Run(t, FolderWith(t, w.Settings()), nil, "doctor").Is(1).Has("the account tienda (payu, test) is not in the settings")
		}

		w.Options.Accounts = named("tienda")
		w.Restart()
		w.Await(p, "paid")
		Eventually(t, 1, func() int { return len(w.Outcomes("payment=" + string(p.ID))) })
		w.SignIn(ShopKey).Open("?lang=en").Lacks("is not in the settings")
	})
}

func mercadoPagoAccount(id, token string) string {
	return fmt.Sprintf("[accounts.%s]\ngateway = 'mercadopago'\nmode = 'test'\ncountry = 'CO'\naccess_token = '%s'\nwebhook_secret = '%s'\nbase_url = '${SANDBOX}'\n",
		id, token, sandbox.MercadoPagoWebhookSecret)
}

func TestStrangersMessagesToAMissingAccountAreReplayedOnce(t *testing.T) {
	present := Options{Accounts: mercadoPagoAccount("back", sandbox.MercadoPagoColombiaToken)}
	w := OnSQLite(t, present)
	w.Create("back")
	w.Options = Options{}
	w.Restart()
	for i := range 40 {
		w.Post(fmt.Sprint("/notify/back?topic=payment&id=77", i), nil).Is(http.StatusServiceUnavailable)
	}
	Equal(t, len(w.Outcomes("outcome=refused")), 40)
	w.Options = present
	w.Restart()
	Eventually(t, 0, func() int { return len(w.Outcomes("outcome=refused")) })
}

// damage edits a payment's stored document, as a bug or a slip in SQL might, and makes it due.
func damage(w *World, p view.Payment, from, to string) {
	w.Stop(w.App)
	storetest.Exec(w.T, w.Database, `UPDATE payments SET due_at = 1, document = replace(document, '`+from+`', '`+to+`') WHERE id = '`+string(p.ID)+`'`)
	w.App = w.StartNode()
	w.URL = w.App.URL
}

func TestADamagedPaymentHarmsOnlyItself(t *testing.T) {
	for name, edit := range map[string][2]string{
		"unreadable": {`"reference":"broken"`, `"reference":["broken"]`},
		"panicking":  {`"refunds":[{`, `"refunds":[{"id":"ref_x","charge":"none","transaction":"none","amount":"1.00 COP","stage":"accepted"},{`},
	} {
		t.Run(name, func(t *testing.T) {
			Everywhere(t, Options{}, func(t *testing.T, w *World) {
				p, other := w.Paid(w.Create("payu", Object{"reference": "broken"})), w.Sell("whole")
				w.Refund(p, Object{"amount": "1000"}).Is(http.StatusCreated)
				damage(w, p, edit[0], edit[1])

				w.Await(p, "paid damaged")
				Eventually(t, true, func() bool { return slices.Contains(w.Shop.Received(p), "payment.needs_review") })
				Equal(t, strings.Contains(w.Log.LinesWith("was set aside"), string(p.ID)), true)
				w.Get("/v1/payments").Is(http.StatusOK).Has(string(other.ID), string(p.ID))
				w.Get("/v1/payments?needs_review=true").Has(string(p.ID)).Lacks(string(other.ID))
				w.Refund(p, Object{"amount": "1000"}).Has("payment_damaged", string(p.ID))
				console := w.SignIn(ShopKey)
				for _, page := range []string{"", "/payments", "/payments/" + string(p.ID), "/export.csv"} {
					console.Open(page).Is(http.StatusOK).Has("broken")
				}
				w.Expect(w.Sell("next"), "paid")

				damage(w, p, edit[1], edit[0])
				Equal(t, Summary(w.Resolve(p, "damaged")), "paid")
				Equal(t, w.Sandbox.Calls(sandbox.PayU, sandbox.CallRefund), 1)
			})
		})
	}
}

func TestADamagedRowStopsNeitherARestoreNorTheFeedOfEvents(t *testing.T) {
	w := OnSQLite(t, Options{})
	unpaid, paid := w.Create("payu"), w.Sell("1")
	w.Sell("2")
	w.Stop(w.App)
	storetest.Exec(t, w.Database, `UPDATE events SET body = '{"cut' WHERE payment_id = '`+string(paid.ID)+`'`)
	Must(t, store.MarkRestored(t.Context(), w.Database))
	damage(w, unpaid, `{"`, `["`)
	w.Await(unpaid, "open damaged")
	feed, err := w.Try(http.MethodGet, "/v1/events?type=payment.paid", nil)
	Must(t, err)
	Equal(t, len(ListOf[view.Event](feed.Has(string(paid.ID))).Data), 2)
}

func TestAClockThatJumpsAndIsCorrectedLosesNothing(t *testing.T) {
	for _, jump := range []time.Duration{5 * time.Hour, 30 * Day, 400 * Day} {
		t.Run(jump.String(), func(t *testing.T) {
			t.Parallel()
			storetest.Each(t, func(t *testing.T, database string) {
				var ahead atomic.Int64
				w := PrepareWorld(t, database, Options{RetryAfter: time.Minute})
				w.Options.Now = func() time.Time { return w.Sandbox.Now().Add(time.Duration(ahead.Load())) }
				w.App = w.StartNode()
				w.URL = w.App.URL
				p := w.Create("payu")
				checkout := w.Open(p)
				w.Shop.AnswerWith(func(view.Event) int { return http.StatusBadGateway })
				told := w.Sell("told late")
				tries := func() int { return len(w.Deliveries(w.Events(told)[0])[0].Tries) }
				Eventually(t, 1, tries)

				ahead.Store(int64(jump))
				Eventually(t, true, func() bool { return strings.Contains(w.Get(PathOf(p)+"/activity").Body, "no_news") })
				Eventually(t, true, func() bool { return tries() > 1 })
				ahead.Store(0)

				w.Shop.AnswerWith(nil)
				w.Sandbox.SetDelivery(sandbox.Delivery{Drop: true})
				_, err := w.Sandbox.Pay(t.Context(), checkout.ID, sandbox.Approve)
				Must(t, err)
				corrected := w.Sandbox.Now()
				Eventually(t, "paid", func() string {
					if w.Sandbox.Now().Sub(corrected) < 15*time.Minute {
						w.Advance(time.Minute)
					}
					return string(w.Read(p).Status)
				})
				Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(told) })
			})
		})
	}
}
