package e2e

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestLogsHaveRequestIDsAndNothingPrivate(t *testing.T) {
	w := onSQLite(t, options{})
	p := w.create("payu")
	w.fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
	id := w.post(pathOf(p)+"/sync", nil).header.Get("X-Request-Id")
	w.follow(w.pay(p, sandbox.Approve))
	w.await(p, "paid")
	log := response{t: t, body: w.log.String()}
	log.lacks(path.Base(p.CheckoutURL), "ana@example.com", "Pérez", shopKey, sandbox.PayUAPIKey, webhookSecret)
	equal(t, strings.Count(log.body, `"request_id":"`+id+`"`), 2)
}

func TestMetricsShowWhatNeedsAttention(t *testing.T) {
	everywhere(t, options{retryAfter: time.Hour}, func(t *testing.T, w *world) {
		w.as("").get("/readyz").is(http.StatusOK)
		w.as("").get("/metrics").is(http.StatusUnauthorized)
		w.as(scopedKey).get("/metrics").is(http.StatusForbidden)
		w.shop.answerWith(func(view.Event) int { return http.StatusInternalServerError })
		p := w.create("payu-form")
		w.notify(p, confirmation(t, p, "value", "10.00"))
		w.notify(p, "sign=1")
		w.fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
		w.post(pathOf(w.create("payu"))+"/sync", nil)
		w.as(readerKey).get("/metrics").is(http.StatusOK).has(`recaudo_notifications_total{account="payu-form",outcome="amount_mismatch"} 1`,
			`outcome="refused"} 1`, "recaudo_payments_needing_review 1\n", "recaudo_database_up 1\n",
			`recaudo_gateway_errors_total{account="payu",call="query"} `,
			`recaudo_gateway_duration_seconds_count{account="payu",call="query"} `).lacks("recaudo_oldest_undelivered_event_seconds 0\n", `errors_total{account="payu",call="query"} 0`)
	})
}

func TestABackupTakenUnderLoadRestores(t *testing.T) {
	const name = "file:copy.db" // a name, and not one of SQLite's URIs
	w := onSQLite(t, options{})
	p, folder := w.create("payu-form"), folderWith(t, w.settings())
	w.notify(p, confirmation(t, p)).is(http.StatusOK)
	together(2, func(i int) bool {
		if i == 0 {
			run(t, folder, nil, "backup", name).is(0)
		}
		for range 100 {
			w.create("payu-form")
		}
		return true
	})
	run(t, folder, nil, "backup", name).is(1).has("already exists")
	w.database = filepath.Join(folder, name)
	info, err := os.Stat(w.database)
	must(t, err)
	equal(t, info.Mode().Perm(), 0o600)
	w.restart()
	w.notify(p, confirmation(t, p)).has("repeated")
	w.expectEvents(w.expect(p, "paid"), "payment.paid")
}

func TestKeysAndSecretsRotateWithAnOverlap(t *testing.T) {
	t.Parallel()
	w := prepareWorld(t, storetest.SQLite(t), options{})
	rotate := func(text, setting, old, fresh string) string {
		return strings.Replace(text, setting+` = "`+old+`"`, setting+` = "`+fresh+`"`+"\nprevious_"+setting+` = "`+old+`"`, 1)
	}
	const freshKey = "a-fresh-key-0123456789abcdef"
	settings := rotate(w.settings(), "secret", shopKey, freshKey)
	settings = rotate(settings, "secret", webhookSecret, "whsec_YS1mcmVzaC1zZWNyZXQtb2YtMjQtYnl0ZXMh")
	settings = rotate(rotate(settings, "api_key", sandbox.PayUAPIKey, livePayUKey), "key", sandbox.LyraKey, liveLyraKey)
	service := startProcess(t, folderWith(t, settings), "serve")

	old, fresh, byLyra := service.create("payu-form"), service.as(freshKey).create("payu-form"), service.create("izipay-form")
	underFreshKey := fresh
	underFreshKey.Mode = "live"
	service.notify(old, confirmation(t, old)).is(http.StatusOK)
	service.notify(fresh, confirmation(t, underFreshKey)).is(http.StatusOK)
	service.notify(byLyra, ipn(service.hosted(byLyra))).is(http.StatusOK)
	for _, p := range []view.Payment{old, fresh, byLyra} {
		// The shop still verifies with the old secret.
		eventually(t, []string{"payment.paid"}, func() []string { return w.shop.received(p) })
	}
}

func TestRetentionErasesBuyersAndMessagesAndKeepsAmounts(t *testing.T) {
	everywhere(t, options{top: `erase_after = "10d"`}, func(t *testing.T, w *world) {
		const email = "to.be.erased@example.com"
		create := func() response {
			return w.post("/v1/payments", order("izipay-form", object{"buyer": object{"email": email}}), "Idempotency-Key", "k")
		}
		old := create().payment()
		w.pay(old, sandbox.Decline, sandbox.Approve)
		w.advance(11 * 24 * time.Hour)
		recent := w.create("payu-form")
		w.notify(recent, confirmation(t, recent)).is(http.StatusOK)
		must(t, w.app.Services.Worker.Tidy(t.Context()))

		all := response{t: t, body: strings.Join(w.everything(), "")}
		all.lacks("to.be.erased", "****").has("ana@example.com", "reference_sale=")
		equal(t, []any{w.expect(old, "paid").AmountPaid, w.events(old)[1].Data.AmountPaid}, []any{"90.00", "90.00"})
		equal(t, create().is(http.StatusCreated).lacks(email).payment().ID, old.ID)
		files, _ := filepath.Glob(w.database + "*")
		for _, file := range files {
			if content, _ := os.ReadFile(file); bytes.Contains(content, []byte("to.be.erased")) {
				t.Errorf("the buyer is still in %s", file)
			}
		}
	})
}

// writeCertificate writes a self-signed RSA certificate for this machine, and returns a client that trusts only it.
func writeCertificate(t *testing.T, folder string) *http.Client {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	must(t, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	must(t, os.WriteFile(filepath.Join(folder, "cert.pem"), certificate, 0o600))
	must(t, os.WriteFile(filepath.Join(folder, "key.pem"), pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}), 0o600))
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(certificate)
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}, DisableKeepAlives: true}}
}

func TestTLSIsServedFromFilesAndRenewedWithoutARestart(t *testing.T) {
	folder := t.TempDir()
	first := writeCertificate(t, folder)
	w := onSQLite(t, options{top: "tls_cert = '" + folder + "/cert.pem'\ntls_key = '" + folder + "/key.pem'"})
	reaches := func(c *http.Client) bool {
		answer, err := c.Get(w.url + "/healthz")
		return err == nil && answer.Body.Close() == nil && answer.TLS != nil
	}
	equal(t, reaches(first), true)
	renewed := writeCertificate(t, folder)
	w.advance(time.Minute)
	equal(t, []bool{reaches(first), reaches(renewed)}, []bool{false, true})
}
