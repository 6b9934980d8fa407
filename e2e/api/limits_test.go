package api

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func countRefused(c Client) (count int) {
	for cursor := new(""); cursor != nil; {
		page := ListOf[Object](c.Get("/v1/notifications?outcome=refused&limit=100&cursor=" + *cursor))
		count, cursor = count+len(page.Data), page.NextCursor
	}
	return count
}

func TestAFloodNeitherFillsTheDiskNorPushesOutWhatAWrongKeyRefused(t *testing.T) {
	Everywhere(t, Options{}, func(t *testing.T, w *World) {
		right := w.Options
		w.Options.Accounts = "[accounts.shop]\ngateway = 'payu'\nmode = 'test'\ncountry = 'CO'\nmerchant_id = 508029\naccount_id = 512321\napi_key = 'mistyped'"
		right.Accounts = strings.Replace(w.Options.Accounts, "mistyped", sandbox.PayUAPIKey, 1)
		w.Restart()
		missed, during := w.Create("shop"), w.Create("payu-form")
		w.Notify(missed, Confirmation(t, missed)).Is(http.StatusForbidden)

		forged := strings.Replace(Confirmation(t, missed), "sign=", "sign=0", 1)
		flood := func(size int) {
			Together(8, func(int) bool {
				for range size / 8 {
					w.Notify(missed, forged, "X-Forwarded-For", "203.0.113.9").Is(http.StatusForbidden)
				}
				return true
			})
		}
		started := time.Now()
		Together(2, func(i int) bool {
			if flood(400); i == 0 {
				w.Notify(during, Confirmation(t, during)).Is(http.StatusOK)
			}
			return true
		})
		if kept, most := countRefused(w.Client), 52+int(time.Since(started)/(200*time.Millisecond)); kept > most {
			t.Fatalf("%d of a burst were kept, want at most %d", kept, most)
		}
		for range 22 {
			w.Advance(time.Minute)
			flood(48)
		}
		Equal(t, countRefused(w.Client), store.MaxUnattached)

		w.Options = right
		w.Restart()
		w.Post("/v1/accounts/shop/replay-refused", nil).Is(http.StatusOK).Has(`"accepted":1,`)
		w.Expect(missed, "paid")
		forgedID := ListOf[Object](w.Get("/v1/notifications?outcome=refused")).Data[0]["id"]
		w.Post(fmt.Sprint("/v1/notifications/", forgedID, "/replay"), nil).Is(http.StatusConflict).Has("still_refused")
	})
}

func TestWrongKeysAreThrottledByAddressAndLockNobodyOut(t *testing.T) {
	w := OnSQLite(t, Options{})
	stranger, from := w.As("a-wrong-key-of-a-plausible-length"), []string{"X-Forwarded-For", "203.0.113.9"}
	for range 40 {
		stranger.Get("/v1/payments", from...)
	}
	Eventually(t, http.StatusTooManyRequests, func() int { return stranger.Get("/metrics", from...).Status })
	stranger.Get("/v1/payments").Is(http.StatusUnauthorized)
	w.Get("/v1/payments", from...).Is(http.StatusOK)
}

func TestAttemptsAndFieldsAreBounded(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("izipay-form")
	for range payment.MaxAttempts {
		w.Hosted(p)
	}
	w.Attempt(p, Object{"method": "hosted"}).Is(http.StatusConflict).Has("too_many_attempts")
	w.Notify(p, strings.Repeat("a=1&", 2001)).Is(http.StatusBadRequest).Has("2000 fields")
}

func TestASlowClientIsCutOff(t *testing.T) {
	slowtest.Skip(t, "waits out a real timeout")
	w := OnSQLite(t, Options{})
	conn, err := net.Dial("tcp", strings.TrimPrefix(w.URL, "http://"))
	Must(t, err)
	defer conn.Close()
	fmt.Fprint(conn, "POST /notify/payu HTTP/1.1\r\nHost: x\r\n")
	Must(t, conn.SetReadDeadline(time.Now().Add(Patience)))
	_, err = io.ReadAll(conn)
	Must(t, err)
}

func TestEndlessRepliesAreCutOff(t *testing.T) {
	endless := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		for err := error(nil); err == nil; {
			_, err = io.WriteString(w, strings.Repeat(" ", 1<<16))
		}
	}))
	t.Cleanup(endless.Close)
	w := OnSQLite(t, Options{Accounts: strings.Replace(CountryAccount("CO", 512321), "${SANDBOX}", endless.URL, 1) +
		"[[webhooks]]\nurl = '" + endless.URL + "'\nsecret = '" + WebhookSecret + "'"})
	p := w.Create("payu-CO")
	w.Post(PathOf(p)+"/sync", nil).Refuses(http.StatusBadGateway, "").Lacks("deadline")
	w.Post(PathOf(p)+"/cancel", nil).Is(http.StatusOK)
	Eventually(t, []string{"delivered", "delivered"}, func() []string {
		return view.Each(w.Deliveries(w.Events(p)[0]), func(d Delivery) string { return d.Status })
	})
	for _, d := range w.Deliveries(w.Events(p)[0]) {
		Equal(t, len(d.Tries[0].Reply) <= 256, true)
	}
}
