package operation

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

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/sandbox"
)

func TestLogsHaveRequestIDsAndNothingPrivate(t *testing.T) {
	w := OnSQLite(t, Options{})
	p := w.Create("payu")
	w.Fault(sandbox.CallQuery, sandbox.FaultServerError, 1)
	id := w.Post(PathOf(p)+"/sync", nil).Header.Get("X-Request-Id")
	w.Follow(w.Pay(p, sandbox.Approve))
	w.Await(p, "paid")
	log := Response{T: t, Body: w.Log.String()}
	log.Lacks(path.Base(p.CheckoutURL), "ana@example.com", "Pérez", ShopKey, sandbox.PayUAPIKey, WebhookSecret)
	Equal(t, strings.Count(log.Body, `"request_id":"`+id+`"`), 2)
}

func TestMetricsShowWhatNeedsAttention(t *testing.T) {
	Everywhere(t, Options{RetryAfter: time.Hour}, func(t *testing.T, w *World) {
		w.As("").Get("/readyz").Is(http.StatusOK)
		w.As("").Get("/metrics").Is(http.StatusUnauthorized)
		w.As(ScopedKey).Get("/metrics").Is(http.StatusForbidden)
		w.Shop.AnswerWith(func(view.Event) int { return http.StatusInternalServerError })
		p := w.Create("payu-form")
		w.Notify(p, Confirmation(t, p, "value", "10.00"))
		w.Notify(p, "sign=1")
		w.Fault(sandbox.CallQuery, sandbox.FaultServerError, -1)
		w.Post(PathOf(w.Create("payu"))+"/sync", nil)
		w.As(ReaderKey).Get("/metrics").Is(http.StatusOK).Has(`recaudo_notifications_total{account="payu-form",outcome="amount_mismatch"} 1`,
			`outcome="refused"} 1`, "recaudo_payments_needing_review 1\n", "recaudo_database_up 1\n",
			`recaudo_gateway_errors_total{account="payu",call="query"} `,
			`recaudo_gateway_duration_seconds_count{account="payu",call="query"} `).Lacks("recaudo_oldest_undelivered_event_seconds 0\n", `errors_total{account="payu",call="query"} 0`)
	})
}

func TestABackupTakenUnderLoadRestores(t *testing.T) {
	const name = "file:copy.db" // a name, and not one of SQLite's URIs
	w := OnSQLite(t, Options{})
	p, folder := w.Create("payu-form"), FolderWith(t, w.Settings())
	w.Notify(p, Confirmation(t, p)).Is(http.StatusOK)
	Together(2, func(i int) bool {
		if i == 0 {
			Run(t, folder, nil, "backup", name).Is(0)
		}
		for range 100 {
			w.Create("payu-form")
		}
		return true
	})
	Run(t, folder, nil, "backup", name).Is(1).Has("already exists")
	w.Database = filepath.Join(folder, name)
	info, err := os.Stat(w.Database)
	Must(t, err)
	Equal(t, info.Mode().Perm(), 0o600)
	w.Restart()
	w.Notify(p, Confirmation(t, p)).Has("repeated")
	w.ExpectEvents(w.Expect(p, "paid"), "payment.paid")
}

func TestKeysAndSecretsRotateWithAnOverlap(t *testing.T) {
	t.Parallel()
	w := PrepareWorld(t, storetest.SQLite(t), Options{})
	rotate := func(text, setting, old, fresh string) string {
		return strings.Replace(text, setting+` = "`+old+`"`, setting+` = "`+fresh+`"`+"\nprevious_"+setting+` = "`+old+`"`, 1)
	}
	const freshKey = "a-fresh-key-0123456789abcdef"
	settings := rotate(w.Settings(), "secret", ShopKey, freshKey)
	settings = rotate(settings, "secret", WebhookSecret, "whsec_YS1mcmVzaC1zZWNyZXQtb2YtMjQtYnl0ZXMh")
	settings = rotate(rotate(settings, "api_key", sandbox.PayUAPIKey, LivePayUKey), "key", sandbox.LyraKey, LiveLyraKey)
	service := StartProcess(t, FolderWith(t, settings), "serve")

	old, fresh, byLyra := service.Create("payu-form"), service.As(freshKey).Create("payu-form"), service.Create("izipay-form")
	underFreshKey := fresh
	underFreshKey.Mode = "live"
	service.Notify(old, Confirmation(t, old)).Is(http.StatusOK)
	service.Notify(fresh, Confirmation(t, underFreshKey)).Is(http.StatusOK)
	service.Notify(byLyra, IPN(service.Hosted(byLyra))).Is(http.StatusOK)
	for _, p := range []view.Payment{old, fresh, byLyra} {
		// The shop still verifies with the old secret.
		Eventually(t, []string{"payment.paid"}, func() []string { return w.Shop.Received(p) })
	}
}

func TestRetentionErasesBuyersAndMessagesAndKeepsAmounts(t *testing.T) {
	Everywhere(t, Options{Top: `erase_after = "10d"`}, func(t *testing.T, w *World) {
		const email = "to.be.erased@example.com"
		create := func() Response {
			return w.Post("/v1/payments", Order("izipay-form", Object{"buyer": Object{"email": email}}), "Idempotency-Key", "k")
		}
		old := create().Payment()
		w.Pay(old, sandbox.Decline, sandbox.Approve)
		w.Advance(11 * 24 * time.Hour)
		recent := w.Create("payu-form")
		w.Notify(recent, Confirmation(t, recent)).Is(http.StatusOK)
		Must(t, w.App.Services.Worker.Tidy(t.Context(), w.App.Services.Env.Now()))

		all := Response{T: t, Body: strings.Join(everything(w.Client), "")}
		all.Lacks("to.be.erased", "****").Has("ana@example.com", "reference_sale=")
		Equal(t, []any{w.Expect(old, "paid").AmountPaid, w.Events(old)[1].Data.AmountPaid}, []any{"90.00", "90.00"})
		Equal(t, create().Is(http.StatusCreated).Lacks(email).Payment().ID, old.ID)
		files, _ := filepath.Glob(w.Database + "*")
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
	Must(t, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	Must(t, err)
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	Must(t, os.WriteFile(filepath.Join(folder, "cert.pem"), certificate, 0o600))
	Must(t, os.WriteFile(filepath.Join(folder, "key.pem"), pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}), 0o600))
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(certificate)
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}, DisableKeepAlives: true}}
}

func TestTLSIsServedFromFilesAndRenewedWithoutARestart(t *testing.T) {
	folder := t.TempDir()
	first := writeCertificate(t, folder)
	w := OnSQLite(t, Options{Top: "tls_cert = '" + folder + "/cert.pem'\ntls_key = '" + folder + "/key.pem'"})
	reaches := func(c *http.Client) bool {
		answer, err := c.Get(w.URL + "/healthz")
		return err == nil && answer.Body.Close() == nil && answer.TLS != nil
	}
	Equal(t, reaches(first), true)
	renewed := writeCertificate(t, folder)
	w.Advance(time.Minute)
	Equal(t, []bool{reaches(first), reaches(renewed)}, []bool{false, true})
}
