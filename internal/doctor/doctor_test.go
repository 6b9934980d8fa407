package doctor

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// Without api_login, nothing calls the gateway.
const account = `
[accounts.shop]
gateway = "payu"
country = "CO"
merchant_id = "508029"
account_id = "512321"
api_key = "a-merchants-own-key"
`

// front answers as the service does, unless notify is given.
func front(t *testing.T, notify http.HandlerFunc) *httptest.Server {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/healthz":
			fmt.Fprintln(w, "ok")
		case notify != nil:
			notify(w, r)
		default:
			http.Error(w, "malformed", http.StatusBadRequest)
		}
	}))
	t.Cleanup(server.Close)
	return server
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEachFaultIsFound(t *testing.T) {
	plain := func(notify http.HandlerFunc) string {
		server := front(t, notify)
		server.Start()
		return server.URL
	}
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	rsa, elliptical, gone, roots := front(t, nil), front(t, nil), front(t, nil), x509.NewCertPool()
	elliptical.TLS = &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: key}}}
	for _, server := range []*httptest.Server{rsa, elliptical} {
		server.StartTLS()
		roots.AddCert(server.Certificate())
	}
	gone.Start()
	gone.Close()
	simulators := sandbox.New(sandbox.Options{})
	defer simulators.Close()
	simulator := httptest.NewServer(simulators)
	defer simulator.Close()
	test, live, simulated := account+`mode = "test"`, account+`mode = "live"`, fmt.Sprintf("\nbase_url = %q", simulator.URL)

	for _, c := range []struct {
		url, settings string
		level         Level
		text          string
	}{
		{rsa.URL, live, OK, rsa.URL + "/notify/shop for notifications and " + rsa.URL + "/return/shop"},
		{rsa.URL, live, Warning, "set trusted_proxies"},
		{elliptical.URL, test, Warning, "ECDSA"},
		{elliptical.URL, live, Fault, "ECDSA"},
		{plain(nil), live, Fault, "plain http"},
		{rsa.URL, live + simulated, Fault, "delete its base_url"},
		{rsa.URL, test + simulated + "\napi_login = \"a-wrong-login\"", Fault, "refused the credentials"},
		{rsa.URL, account, Fault, "mode"},
		{rsa.URL, "database = \"recaudo.toml\"" + test, Fault, "database"},
		{gone.URL, test, Fault, "does not answer"},
		{plain(http.RedirectHandler("/login", http.StatusFound).ServeHTTP), test, Fault, "/login"},
		{plain(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnauthorized) }), test, Fault, "a login"},
		{plain(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>Sign in") }), test, Fault, "not as Recaudo does"},
	} {
		file := filepath.Join(t.TempDir(), "recaudo.toml")
		if err := os.WriteFile(file, fmt.Appendf(nil, "public_url = %q\n%s", c.url, c.settings), 0o600); err != nil {
			t.Fatal(err)
		}
		found := false
		findings := Examine(t.Context(), Options{SettingsFile: file, Roots: roots})
		for _, finding := range findings {
			wanted := finding.Level == c.level && strings.Contains(finding.Text, c.text)
			if found = found || wanted; !wanted && finding.Level == Fault || strings.Contains(finding.Text, "own-key") || strings.Contains(finding.Text, "wrong-login") {
				t.Errorf("%s: unexpected %v", c.text, finding)
			}
		}
		if !found {
			t.Errorf("no %s %q in %v", c.level, c.text, findings)
		}
	}
}
