package release

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/slowtest"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const (
	exampleAccount = "[accounts.payu-co]\n" + PayUAPISettings + "\nmode = 'test'\ncountry = 'CO'\naccount_id = 512321\ntax_rate = 19"
	examplePath    = "/hooks/recaudo"
	foreignSecret  = "whsec_YW5vdGhlci1zZWNyZXQtdGhhdC1ub2JvZHktaGFzISE="
)

// exampleShop is one of the shops in examples/, served by the built binary.
type exampleShop struct {
	*Process
	recaudo *World
}

func eachExample(t *testing.T, test func(t *testing.T, s exampleShop)) {
	slowtest.Skip(t, "builds and starts the example shops")
	t.Parallel()
	for _, language := range []string{"go", "php", "node"} {
		t.Run(language, func(t *testing.T) { test(t, startExample(t, language)) })
	}
}

func startExample(t *testing.T, language string) exampleShop {
	// The shop and the service each need the other's address, so one is chosen beforehand.
	reserved, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	defer reserved.Close()
	address := reserved.Addr().String()
	cmd := exampleCommand(t, language, address)

	w := PrepareWorld(t, storetest.SQLite(t), Options{Accounts: exampleAccount})
	w.URL = StartProcess(t, FolderWith(t, strings.ReplaceAll(w.Settings(), strconv.Quote(w.Shop.URL), strconv.Quote("http://"+address+examplePath))), "serve").URL

	p := &Process{Client: Client{T: t, URL: "http://" + address}, Cmd: cmd, Output: new(LockedBuffer)}
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.TempDir(), p.Output, p.Output
	cmd.Env = append(os.Environ(), "SHOP_ADDRESS="+address, "RECAUDO_URL="+w.URL, "RECAUDO_KEY="+ShopKey, "RECAUDO_WEBHOOK_SECRET="+WebhookSecret)
	Must(t, reserved.Close())
	Must(t, cmd.Start())
	t.Cleanup(p.Kill)
	Eventually(t, "serving", func() string {
		if _, err := p.Try(http.MethodGet, "/", nil); err != nil {
			return fmt.Sprint(err, p.Output)
		}
		return "serving"
	})
	return exampleShop{p, w}
}

func exampleCommand(t *testing.T, language, address string) *exec.Cmd {
	source := InRepository(t, "examples", language)
	switch language {
	case "php":
		// The second setting is a developer's php.ini, under which an error would be answered with 200.
		return exec.Command(NeedProgram(t, "php"), "-S", address, "-d", "display_errors=1", filepath.Join(source, "shop.php"))
	case "node":
		return exec.Command(NeedProgram(t, "node"), filepath.Join(source, "shop.mjs"))
	}
	binary := filepath.Join(t.TempDir(), "shop.exe")
	OutputOf(t, source, nil, "go", "build", "-o", binary, ".")
	return exec.Command(binary)
}

// checkOut orders, presses Pay twice, and gives the order's page and its only payment.
func (s exampleShop) checkOut() (page string, p view.Payment) {
	s.T.Helper()
	s.Get("/").Is(http.StatusOK).Has(`action="/orders"`)
	page = s.Post("/orders", nil).Is(http.StatusSeeOther).Header.Get("Location")
	s.Get(page).Is(http.StatusOK).Has(`action="` + page + `/pay"`)
	pay := func() string { return s.Post(page+"/pay", nil).Is(http.StatusSeeOther).Header.Get("Location") }
	redirects := []string{pay(), pay()}
	payments := ListOf[view.Payment](s.recaudo.Get("/v1/payments?reference=" + path.Base(page))).Data
	Equal(s.T, len(payments), 1)
	p = payments[0]
	Equal(s.T, append(redirects, p.ReturnURL), []string{p.CheckoutURL, p.CheckoutURL, s.URL + page})
	return page, p
}

// expectOneShipment stops the shop, so as to have all that it printed.
func (s exampleShop) expectOneShipment(p view.Payment) {
	s.T.Helper()
	s.Kill()
	Equal(s.T, strings.Count(s.Output.String(), "Ship order "+p.Reference), 1)
}

// deliver posts a body with a signature of the signed text under each secret.
func (s exampleShop) deliver(body, signed string, at time.Time, secrets ...string) Response {
	s.T.Helper()
	var signatures []string
	for _, secret := range secrets {
		signer, err := standardwebhooks.NewWebhook(secret)
		Must(s.T, err)
		signature, err := signer.Sign("evt_1", at, []byte(signed))
		Must(s.T, err)
		signatures = append(signatures, signature)
	}
	return s.Post(examplePath, body, "Content-Type", "application/json",
		"webhook-id", "evt_1", "webhook-timestamp", fmt.Sprint(at.Unix()), "webhook-signature", strings.Join(signatures, " "))
}

// paidEvent has spacing and letters that would not survive being parsed and encoded again.
func paidEvent(p view.Payment) string {
	return fmt.Sprintf(`{"type": "payment.paid",  "data": {"reference": %q, "account": %q, "mode": %q, "amount": %q, "currency": %q, "description": "Café"}}`,
		p.Reference, p.Account, p.Mode, p.Amount, p.Currency)
}

func TestEachExampleShipsAPaidOrderOnce(t *testing.T) {
	eachExample(t, func(t *testing.T, s exampleShop) {
		w := s.recaudo
		page, p := s.checkOut()
		awaitDelivery := func(event, delivery int) {
			Eventually(t, true, func() bool {
				events := w.Events(p)
				return len(events) > event && w.Deliveries(events[event])[delivery].Status == "delivered"
			})
		}
		w.Pay(p, sandbox.Decline)
		awaitDelivery(0, 0)
		s.Get(page + "?payment_id=" + string(p.ID)).Has("Awaiting payment")

		w.Pay(p, sandbox.Approve)
		awaitDelivery(1, 0)
		w.ExpectEvents(p, "payment.declined", "payment.paid")
		s.Get(page + "?payment_id=" + string(p.ID)).Has("Paid")

		w.Post("/v1/events/"+string(w.Events(p)[1].ID)+"/resend", nil).Is(http.StatusOK)
		awaitDelivery(1, 1)
		s.expectOneShipment(p)
	})
}

func TestEachExampleBelievesOnlyAFreshSignedWebhookThatMatchesTheOrder(t *testing.T) {
	eachExample(t, func(t *testing.T, s exampleShop) {
		page, p := s.checkOut()
		event, now := paidEvent(p), time.Now()
		s.Post(examplePath, event).Is(http.StatusUnauthorized)
		s.deliver(event, event, now).Is(http.StatusUnauthorized)
		s.deliver(event, event, now, foreignSecret).Is(http.StatusUnauthorized)
		s.deliver(event, strings.Replace(event, "paid", "declined", 1), now, WebhookSecret).Is(http.StatusUnauthorized)
		s.deliver(event, event, now.Add(-6*time.Minute), WebhookSecret).Is(http.StatusUnauthorized)
		s.deliver(event, event, now.Add(6*time.Minute), WebhookSecret).Is(http.StatusUnauthorized)
		for _, c := range []struct {
			own, other string
			status     int
		}{
			{"payu-co", "payu", http.StatusConflict}, {"test", "live", http.StatusConflict},
			{"65000.00", "65.00", http.StatusConflict}, {"COP", "CLP", http.StatusConflict},
			{p.Reference, "1042", http.StatusNotFound}, {p.Reference, "../orders/" + p.Reference, http.StatusNotFound},
		} {
			other := strings.Replace(event, strconv.Quote(c.own), strconv.Quote(c.other), 1)
			s.deliver(other, other, now, WebhookSecret).Is(c.status)
		}

		rehearsal := strings.NewReplacer(p.Reference, "rehearsal-1", `"description"`, `"metadata": {"recaudo_rehearsal": "true"}, "description"`).Replace(event)
		s.deliver(rehearsal, rehearsal, now, WebhookSecret).Is(http.StatusNoContent)

		// A folder in the record's place makes the write fail, even for root.
		record := filepath.Join(s.Cmd.Dir, "orders", p.Reference+".paid")
		Must(t, os.Mkdir(record, 0o700))
		s.deliver(event, event, now, WebhookSecret).Is(http.StatusInternalServerError)
		Must(t, os.Remove(record))
		s.Get(page).Has("Awaiting payment")

		for _, answer := range Together(8, func(int) Response {
			return s.deliver(event, event, now.Add(-time.Minute), foreignSecret, WebhookSecret, foreignSecret)
		}) {
			answer.Is(http.StatusNoContent)
		}
		s.Get(page).Has("Paid")
		s.expectOneShipment(p)
	})
}
