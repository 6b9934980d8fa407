package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/store"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func (c client) countRefused() (count int) {
	for cursor := new(""); cursor != nil; {
		page := listOf[object](c.get("/v1/notifications?outcome=refused&limit=100&cursor=" + *cursor))
		count, cursor = count+len(page.Data), page.NextCursor
	}
	return count
}

func TestAFloodNeitherFillsTheDiskNorPushesOutWhatAWrongKeyRefused(t *testing.T) {
	everywhere(t, options{}, func(t *testing.T, w *world) {
		right := w.options
		w.options.accounts = "[accounts.shop]\ngateway = 'payu'\nmode = 'test'\ncountry = 'CO'\nmerchant_id = 508029\naccount_id = 512321\napi_key = 'mistyped'"
		right.accounts = strings.Replace(w.options.accounts, "mistyped", sandbox.PayUAPIKey, 1)
		w.restart()
		missed, during := w.create("shop"), w.create("payu-form")
		w.notify(missed, confirmation(t, missed)).is(http.StatusForbidden)

		forged := strings.Replace(confirmation(t, missed), "sign=", "sign=0", 1)
		flood := func(size int) {
			together(8, func(int) bool {
				for range size / 8 {
					w.notify(missed, forged, "X-Forwarded-For", "203.0.113.9").is(http.StatusForbidden)
				}
				return true
			})
		}
		started := time.Now()
		together(2, func(i int) bool {
			if flood(400); i == 0 {
				w.notify(during, confirmation(t, during)).is(http.StatusOK)
			}
			return true
		})
		if kept, most := w.countRefused(), 52+int(time.Since(started)/(200*time.Millisecond)); kept > most {
			t.Fatalf("%d of a burst were kept, want at most %d", kept, most)
		}
		for range 22 {
			w.advance(time.Minute)
			flood(48)
		}
		equal(t, w.countRefused(), store.MaxRefused)

		w.options = right
		w.restart()
		w.post("/v1/accounts/shop/replay-refused", nil).is(http.StatusOK).has(`"accepted":1,`)
		w.expect(missed, "paid")
		forgedID := listOf[object](w.get("/v1/notifications?outcome=refused")).Data[0]["id"]
		w.post(fmt.Sprint("/v1/notifications/", forgedID, "/replay"), nil).is(http.StatusConflict).has("still_refused")
	})
}

func TestWrongKeysAreThrottledByAddressAndLockNobodyOut(t *testing.T) {
	w := onSQLite(t, options{})
	stranger, from := w.as("a-wrong-key-of-a-plausible-length"), []string{"X-Forwarded-For", "203.0.113.9"}
	for range 40 {
		stranger.get("/v1/payments", from...)
	}
	eventually(t, http.StatusTooManyRequests, func() int { return stranger.get("/metrics", from...).status })
	stranger.get("/v1/payments").is(http.StatusUnauthorized)
	w.get("/v1/payments", from...).is(http.StatusOK)
}

func TestAttemptsAndFieldsAreBounded(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("izipay-form")
	for range payment.MaxAttempts {
		w.hosted(p)
	}
	w.attempt(p, object{"method": "hosted"}).is(http.StatusConflict).has("too_many_attempts")
	w.notify(p, strings.Repeat("a=1&", 2001)).is(http.StatusBadRequest).has("2000 fields")
}

func TestASlowClientIsCutOff(t *testing.T) {
	w := onSQLite(t, options{})
	conn, err := net.Dial("tcp", strings.TrimPrefix(w.url, "http://"))
	must(t, err)
	defer conn.Close()
	fmt.Fprint(conn, "POST /notify/payu HTTP/1.1\r\nHost: x\r\n")
	must(t, conn.SetReadDeadline(time.Now().Add(patience)))
	_, err = io.ReadAll(conn)
	must(t, err)
}

func TestEndlessRepliesAreCutOff(t *testing.T) {
	endless := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		for err := error(nil); err == nil; {
			_, err = io.WriteString(w, strings.Repeat(" ", 1<<16))
		}
	}))
	t.Cleanup(endless.Close)
	w := onSQLite(t, options{accounts: strings.Replace(countryAccount("CO", 512321), "${SANDBOX}", endless.URL, 1) +
		"[[webhooks]]\nurl = '" + endless.URL + "'\nsecret = '" + webhookSecret + "'"})
	p := w.create("payu-CO")
	w.post(pathOf(p)+"/sync", nil).refuses(http.StatusBadGateway, "").lacks("deadline")
	w.post(pathOf(p)+"/cancel", nil).is(http.StatusOK)
	eventually(t, []string{"delivered", "delivered"}, func() []string {
		return view.Each(w.deliveries(w.events(p)[0]), func(d delivery) string { return d.Status })
	})
	for _, d := range w.deliveries(w.events(p)[0]) {
		equal(t, len(d.Tries[0].Reply) <= 256, true)
	}
}
