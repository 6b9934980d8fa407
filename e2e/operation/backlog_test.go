package operation

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/view"
)

var retryingDaily = Options{Top: WithEndpoints.Top, RetryAfter: Day}

func sellMany(w *World, count int) {
	for i := range count {
		w.Sell(strconv.Itoa(i))
	}
}

func awaitTaken(t *testing.T, e *Endpoint, secret string, want int) {
	t.Helper()
	Eventually(t, want, func() int { return len(e.Taken(secret)) })
}

// awaitTries waits until so many tries have been recorded in all.
func awaitTries(w *World, webhook string, want int) {
	w.T.Helper()
	Eventually(w.T, want, func() int {
		return strings.Count(w.Get("/v1/deliveries?limit=100&webhook="+webhook).Body, `"duration_ms"`)
	})
}

func TestABacklogFollowsAtOnceWhenItsEndpointAnswersAgain(t *testing.T) {
	for name, c := range map[string]struct {
		learn func(*World, Webhook)
		more  int
	}{
		"by a new event": {func(w *World, _ Webhook) { w.Sell("new") }, 1},
		"by a test":      {func(w *World, hook Webhook) { w.Post(hook.Path()+"/test", nil) }, 1},
		"by a probe":     {func(w *World, _ Webhook) { w.Advance(time.Minute) }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			Everywhere(t, retryingDaily, func(t *testing.T, w *World) {
				e := NewEndpoint(t)
				hook := w.AddWebhook(e)
				e.Answer(http.StatusBadGateway)
				sellMany(w, 20)
				awaitTries(w, hook.ID, 20)
				w.Get(hook.Path()).Has(`"pending_deliveries":20`, "failing_since")
				e.Answer(http.StatusOK)
				c.learn(w, hook)
				awaitTaken(t, e, hook.Secret, 20+c.more)
				Eventually(t, 0, func() int { return w.Get(hook.Path()).Lacks("failing_since").Webhook().Pending })
			})
		})
	}
}

func TestAnEventThatIsAlwaysRefusedIsNotSentAgainWithEachOneThatIsTaken(t *testing.T) {
	Everywhere(t, retryingDaily, func(t *testing.T, w *World) {
		w.Shop.AnswerWith(refusePoison)
		poison := w.Events(w.Sell("poison"))[0]
		tries := func() int { return len(w.Deliveries(poison)[0].Tries) }
		for want := 1; want <= 6; want++ {
			Eventually(t, want, tries)
			w.Sell("taken")
		}
		// Its next try is brought forward to the end of its hour of rest, and no further.
		Eventually(t, true, func() bool {
			next := ListOf[struct {
				At time.Time `json:"next_try_at"`
			}](w.Get("/v1/deliveries?state=pending")).Data
			return len(next) == 1 && next[0].At.Sub(w.Sandbox.Now()).Round(time.Hour) == time.Hour
		})
		Equal(t, tries(), 6)
	})
}

func refusePoison(event view.Event) int {
	if event.Data.Reference == "poison" {
		return http.StatusInternalServerError
	}
	return http.StatusOK
}

func TestAnEndpointThatAsksForTimeIsNotProbedMeanwhile(t *testing.T) {
	w, e := OnSQLite(t, retryingDaily), NewEndpoint(t)
	hook := w.AddWebhook(e)
	e.Answer(http.StatusBadGateway)
	sellMany(w, 5)
	awaitTries(w, hook.ID, 5)
	e.Answer(http.StatusTooManyRequests, "Retry-After", "3600")
	w.Advance(time.Minute)
	awaitTries(w, hook.ID, 6)
	e.Answer(http.StatusOK)
	w.Advance(58 * time.Minute)
	time.Sleep(time.Second) // for a probe that must not come
	Equal(t, e.Requests(), 6)
	w.Advance(2 * time.Minute)
	awaitTaken(t, e, hook.Secret, 5)
}

func TestRetryAfterIsHeededEvenWhenTheEndpointTakesOtherEvents(t *testing.T) {
	e := NewEndpoint(t)
	w := OnSQLite(t, Options{Accounts: "[[webhooks]]\nname = 'erp'\nurl = '" + e.URL + "'\nsecret = '" + WebhookSecret + "'"})
	e.Answer(http.StatusTooManyRequests, "Retry-After", "120")
	held := w.Events(w.Sell("held"))[0]
	Eventually(t, true, func() bool {
		return strings.Contains(w.Get("/v1/events/"+string(held.ID)+"/deliveries").Body, `"status":429`)
	})
	e.Answer(http.StatusOK)
	w.Advance(100 * time.Second)
	w.Sell("other")
	awaitTaken(t, e, WebhookSecret, 1)
	time.Sleep(time.Second) // for the probe and the waking, which must both leave it alone
	Equal(t, e.Taken(WebhookSecret), []string{"payment.paid other"})
	w.Advance(20 * time.Second)
	awaitTaken(t, e, WebhookSecret, 2)
}

func TestOneRequestResendsAllThatFailed(t *testing.T) {
	Everywhere(t, WithEndpoints, func(t *testing.T, w *World) {
		e := NewEndpoint(t)
		hook := w.AddWebhook(e)
		e.Answer(http.StatusGone)
		w.Sell("old")
		w.Advance(time.Hour)
		since := w.Sandbox.Now()
		sellMany(w, 5)
		Eventually(t, 6, func() int { return w.Get(hook.Path()).Webhook().Failed })
		first := ListOf[Object](w.Get("/v1/deliveries?state=failed&limit=4&webhook=" + hook.ID))
		Equal(t, len(ListOf[Object](w.Get("/v1/deliveries?state=failed&cursor="+*first.NextCursor)).Data), 2)

		e.Answer(http.StatusOK)
		Equal(t, w.Post(hook.Path()+"/resend", Object{"since": since}).Webhook().Resent, 5)
		awaitTaken(t, e, hook.Secret, 5)
		w.Get("/metrics").Has("recaudo_failed_deliveries 1\n")
		w.SignIn(ShopKey).Send("/webhooks/resend").Is(http.StatusSeeOther)
		awaitTaken(t, e, hook.Secret, 6)
		w.Get("/metrics").Has("recaudo_failed_deliveries 0\n")
		Equal(t, len(w.Shop.Events), 6)
	})
}

func TestADisabledWebhookKeepsItsBacklogAndADeletedOneDropsIt(t *testing.T) {
	Everywhere(t, retryingDaily, func(t *testing.T, w *World) {
		e := NewEndpoint(t)
		hook := w.AddWebhook(e)
		e.Answer(http.StatusBadGateway)
		w.Sell("kept")
		awaitTries(w, hook.ID, 1)
		w.Do(http.MethodPatch, hook.Path(), Object{"disabled": true}).Has(`"disabled":true`)
		w.Sell("while disabled")
		w.Post(hook.Path()+"/resend", nil).Is(http.StatusConflict).Has("webhook_disabled")
		w.Get("/metrics").Has("recaudo_parked_deliveries 1\n")
		w.Advance(10 * Day)
		e.Answer(http.StatusOK)
		w.Do(http.MethodPatch, hook.Path(), Object{"disabled": false})
		Eventually(t, []string{"payment.paid kept"}, func() []string { return e.Taken(hook.Secret) })

		e.Answer(http.StatusBadGateway)
		w.Sell("dropped")
		awaitTries(w, hook.ID, 3)
		w.Do(http.MethodDelete, hook.Path(), nil).Is(http.StatusOK)
		Equal(t, len(ListOf[Object](w.Get("/v1/deliveries?state=pending&webhook="+hook.ID)).Data), 0)
		w.Get("/metrics").Has("recaudo_failed_deliveries 0\n", "recaudo_parked_deliveries 0\n")
	})
}

func TestAnAddedWebhookGetsItsBacklogAtANewURLButNotForAnAccountThatItLost(t *testing.T) {
	w, wrong, right := OnSQLite(t, retryingDaily), NewEndpoint(t), NewEndpoint(t)
	hook := w.AddWebhook(wrong)
	wrong.Answer(http.StatusServiceUnavailable, "Retry-After", "3600")
	w.Sell("kept")
	lost := w.Create("izipay-form")
	w.Notify(lost, IPN(w.Hosted(lost))).Is(http.StatusOK)
	awaitTries(w, hook.ID, 2)
	moved := w.Do(http.MethodPatch, hook.Path(), Object{"url": right.URL, "accounts": []string{"payu-form"}}).Webhook()
	Equal(t, moved.Name, right.URL)
	Eventually(t, 0, func() int { return w.Get(hook.Path()).Webhook().Pending })
	Equal(t, right.Taken(hook.Secret), []string{"payment.paid kept"})
}

func inSettings(e *Endpoint, name string) string {
	return "[[webhooks]]\nname = '" + name + "'\nurl = '" + e.URL + "'\nsecret = '" + WebhookSecret + "'"
}

func TestAWebhookLeftOutForOneStartKeepsItsBacklog(t *testing.T) {
	Everywhere(t, Options{RetryAfter: Day}, func(t *testing.T, w *World) {
		e := NewEndpoint(t)
		e.Answer(http.StatusBadGateway)
		restartWith := func(webhook string) {
			w.Options.Accounts = webhook
			w.Restart()
		}
		restartWith(inSettings(e, "erp"))
		sellMany(w, 8)
		Eventually(t, 8, e.Requests)

		restartWith("")
		Eventually(t, true, func() bool { return strings.Contains(w.Log.String(), "not in the settings") })
		e.Answer(http.StatusOK)
		restartWith(inSettings(e, "erp"))
		w.Advance(Day)
		awaitTaken(t, e, WebhookSecret, 8)
		Equal(t, len(w.Shop.Events), 8)
	})
}

func TestFailedDeliveriesAreCountedOnceThroughRenamesAndCanStillBeResent(t *testing.T) {
	e := NewEndpoint(t)
	e.Answer(http.StatusBadGateway)
	w := OnSQLite(t, Options{RetryAfter: Day, Accounts: inSettings(e, "first")})
	sellMany(w, 8)
	Eventually(t, 8, e.Requests)
	w.Options = Options{Accounts: inSettings(e, "second")}
	w.Restart()
	Eventually(t, 8+8*4, e.Requests)
	Eventually(t, true, func() bool { return strings.Contains(w.Get("/metrics").Body, "recaudo_failed_deliveries 8\n") })

	w.Options = Options{Accounts: inSettings(e, "third")}
	w.Restart()
	e.Answer(http.StatusOK)
	w.SignIn(ShopKey).Send("/webhooks/resend").Is(http.StatusSeeOther)
	awaitTaken(t, e, WebhookSecret, 8)
	w.Get("/metrics").Has("recaudo_failed_deliveries 0\n")
}

func TestDoctorSaysWhatKeepsAWebhookFromWorking(t *testing.T) {
	w := OnSQLite(t, Options{Top: WithEndpoints.Top, Accounts: CountryAccount("MX", 512324)})
	hook := w.AddWebhook(NewEndpoint(t), Object{"accounts": []string{"payu-MX"}})
	doctor := func(top string) Response {
		w.Options = Options{Top: top + "\npublic_url = '" + w.URL + "'"}
		const sixteenBytes = "whsec_MDEyMzQ1Njc4OWFiY2RlZg=="
		return Run(t, FolderWith(t, strings.Replace(w.Settings(), WebhookSecret, sixteenBytes, 1)), nil, "doctor")
	}
	doctor(WithManaged.Top).Is(0).Has("gets nothing: its url: must be https", "payu-MX, which does not exist", "webhooks[1].secret has 16 bytes")
	doctor("").Is(1).Has(hook.ID + " does not open under encryption_key")
}
