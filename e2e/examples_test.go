package e2e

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

	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

const (
	exampleAccount = "[accounts.payu-co]\n" + payuAPISettings + "\nmode = 'test'\ncountry = 'CO'\naccount_id = 512321\ntax_rate = 19"
	examplePath    = "/hooks/recaudo"
	foreignSecret  = "whsec_YW5vdGhlci1zZWNyZXQtdGhhdC1ub2JvZHktaGFzISE="
)

// exampleShop is one of the shops in examples/, served by the built binary.
type exampleShop struct {
	*process
	recaudo *world
}

func eachExample(t *testing.T, test func(t *testing.T, s exampleShop)) {
	t.Parallel()
	for _, language := range []string{"go", "php", "node"} {
		t.Run(language, func(t *testing.T) { test(t, startExample(t, language)) })
	}
}

func startExample(t *testing.T, language string) exampleShop {
	// The shop and the service each need the other's address, so one is chosen beforehand.
	reserved, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer reserved.Close()
	address := reserved.Addr().String()
	cmd := exampleCommand(t, language, address)

	w := prepareWorld(t, storetest.SQLite(t), options{accounts: exampleAccount})
	w.url = startProcess(t, folderWith(t, strings.ReplaceAll(w.settings(), strconv.Quote(w.shop.URL), strconv.Quote("http://"+address+examplePath))), "serve").url

	p := &process{client: client{t: t, url: "http://" + address}, cmd: cmd, output: new(lockedBuffer)}
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.TempDir(), p.output, p.output
	cmd.Env = append(os.Environ(), "SHOP_ADDRESS="+address, "RECAUDO_URL="+w.url, "RECAUDO_KEY="+shopKey, "RECAUDO_WEBHOOK_SECRET="+webhookSecret)
	must(t, reserved.Close())
	must(t, cmd.Start())
	t.Cleanup(p.kill)
	eventually(t, "serving", func() string {
		if _, err := p.try(http.MethodGet, "/", nil); err != nil {
			return fmt.Sprint(err, p.output)
		}
		return "serving"
	})
	return exampleShop{p, w}
}

func exampleCommand(t *testing.T, language, address string) *exec.Cmd {
	source := inRepository(t, "examples", language)
	switch language {
	case "php":
		// The second setting is a developer's php.ini, under which an error would be answered with 200.
		return exec.Command(needProgram(t, "php"), "-S", address, "-d", "display_errors=1", filepath.Join(source, "shop.php"))
	case "node":
		return exec.Command(needProgram(t, "node"), filepath.Join(source, "shop.mjs"))
	}
	binary := filepath.Join(buildFolder, t.Name(), "shop.exe")
	outputOf(t, source, nil, "go", "build", "-o", binary, ".")
	return exec.Command(binary)
}

// checkOut orders, presses Pay twice, and gives the order's page and its only payment.
func (s exampleShop) checkOut() (page string, p view.Payment) {
	s.t.Helper()
	s.get("/").is(http.StatusOK).has(`action="/orders"`)
	page = s.post("/orders", nil).is(http.StatusSeeOther).header.Get("Location")
	s.get(page).is(http.StatusOK).has(`action="` + page + `/pay"`)
	pay := func() string { return s.post(page+"/pay", nil).is(http.StatusSeeOther).header.Get("Location") }
	redirects := []string{pay(), pay()}
	payments := listOf[view.Payment](s.recaudo.get("/v1/payments?reference=" + path.Base(page))).Data
	equal(s.t, len(payments), 1)
	p = payments[0]
	equal(s.t, append(redirects, p.ReturnURL), []string{p.CheckoutURL, p.CheckoutURL, s.url + page})
	return page, p
}

// expectOneShipment stops the shop, so as to have all that it printed.
func (s exampleShop) expectOneShipment(p view.Payment) {
	s.t.Helper()
	s.kill()
	equal(s.t, strings.Count(s.output.String(), "Ship order "+p.Reference), 1)
}

// deliver posts a body with a signature of the signed text under each secret.
func (s exampleShop) deliver(body, signed string, at time.Time, secrets ...string) response {
	s.t.Helper()
	var signatures []string
	for _, secret := range secrets {
		signer, err := standardwebhooks.NewWebhook(secret)
		must(s.t, err)
		signature, err := signer.Sign("evt_1", at, []byte(signed))
		must(s.t, err)
		signatures = append(signatures, signature)
	}
	return s.post(examplePath, body, "Content-Type", "application/json",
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
			eventually(t, true, func() bool {
				events := w.events(p)
				return len(events) > event && w.deliveries(events[event])[delivery].Status == "delivered"
			})
		}
		w.pay(p, sandbox.Decline)
		awaitDelivery(0, 0)
		s.get(page + "?payment_id=" + string(p.ID)).has("Awaiting payment")

		w.pay(p, sandbox.Approve)
		awaitDelivery(1, 0)
		w.expectEvents(p, "payment.declined", "payment.paid")
		s.get(page + "?payment_id=" + string(p.ID)).has("Paid")

		w.post("/v1/events/"+string(w.events(p)[1].ID)+"/resend", nil).is(http.StatusOK)
		awaitDelivery(1, 1)
		s.expectOneShipment(p)
	})
}

func TestEachExampleBelievesOnlyAFreshSignedWebhookThatMatchesTheOrder(t *testing.T) {
	eachExample(t, func(t *testing.T, s exampleShop) {
		page, p := s.checkOut()
		event, now := paidEvent(p), time.Now()
		s.post(examplePath, event).is(http.StatusUnauthorized)
		s.deliver(event, event, now).is(http.StatusUnauthorized)
		s.deliver(event, event, now, foreignSecret).is(http.StatusUnauthorized)
		s.deliver(event, strings.Replace(event, "paid", "declined", 1), now, webhookSecret).is(http.StatusUnauthorized)
		s.deliver(event, event, now.Add(-6*time.Minute), webhookSecret).is(http.StatusUnauthorized)
		s.deliver(event, event, now.Add(6*time.Minute), webhookSecret).is(http.StatusUnauthorized)
		for _, c := range []struct {
			own, other string
			status     int
		}{
			{"payu-co", "payu", http.StatusConflict}, {"test", "live", http.StatusConflict},
			{"65000.00", "65.00", http.StatusConflict}, {"COP", "CLP", http.StatusConflict},
			{p.Reference, "1042", http.StatusNotFound}, {p.Reference, "../orders/" + p.Reference, http.StatusNotFound},
		} {
			other := strings.Replace(event, strconv.Quote(c.own), strconv.Quote(c.other), 1)
			s.deliver(other, other, now, webhookSecret).is(c.status)
		}

		// A folder in the record's place makes the write fail, even for root.
		record := filepath.Join(s.cmd.Dir, "orders", p.Reference+".paid")
		must(t, os.Mkdir(record, 0o700))
		s.deliver(event, event, now, webhookSecret).is(http.StatusInternalServerError)
		must(t, os.Remove(record))
		s.get(page).has("Awaiting payment")

		for _, answer := range together(8, func(int) response {
			return s.deliver(event, event, now.Add(-time.Minute), foreignSecret, webhookSecret, foreignSecret)
		}) {
			answer.is(http.StatusNoContent)
		}
		s.get(page).has("Paid")
		s.expectOneShipment(p)
	})
}
