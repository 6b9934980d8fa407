package doctor

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// site is where a gateway reaches the service.
type site struct {
	url string
	// local is set where there is no public_url.
	local bool
	roots *x509.CertPool
	// onlyRSA makes it call as a client that takes no other certificate.
	onlyRSA bool
}

// reply is a response whose body has been read and closed.
type reply struct {
	*http.Response
	text string
}

func (s site) call(ctx context.Context, method, path, body string) (reply, error) {
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, strings.NewReader(body))
	if err != nil {
		return reply{}, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	secure := &tls.Config{RootCAs: s.roots, MinVersion: tls.VersionTLS12}
	if s.onlyRSA {
		secure.MaxVersion = tls.VersionTLS12
		secure.CipherSuites = []uint16{tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384}
	}
	client := http.Client{
		Timeout: timeout, Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: secure, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(io.LimitReader(response.Body, 1<<10))
	return reply{response, strings.TrimSpace(string(text))}, err
}

func (r *report) reachable(ctx context.Context, account *gateway.Account, s site) {
	if account.Mode == payment.Live && strings.HasPrefix(s.url, "http:") {
		r.add(Fault, "%s is plain http; a live account needs https", s.url)
	}
	health, err := s.call(ctx, http.MethodGet, "/healthz", "")
	switch {
	case err != nil && s.local && account.Mode != payment.Live:
		r.add(Warning, `there is no public_url, and %s does not answer; is "recaudo serve" running?`, s.url)
		return
	case err != nil:
		r.add(Fault, "the public URL does not answer: %v", err)
		return
	}
	r.answered(s.url+"/healthz", health, health.StatusCode == http.StatusOK && strings.EqualFold(health.text, "ok"))
	if health.TLS != nil {
		r.certificate(ctx, account, s, health.TLS.PeerCertificates[0].PublicKeyAlgorithm)
	}
	path := "/notify/" + string(account.ID)
	notified, err := s.call(ctx, http.MethodPost, path, "recaudo=doctor")
	if err != nil {
		r.add(Fault, "the notification URL does not answer: %v", err)
		return
	}
	plain := strings.HasPrefix(notified.Header.Get("Content-Type"), "text/plain")
	r.answered(s.url+path, notified, plain && notified.StatusCode == http.StatusBadRequest)
}

func (r *report) answered(address string, response reply, asExpected bool) {
	switch target, err := response.Location(); {
	case asExpected:
		r.add(OK, "%s answers with no redirect or login", address)
	case err == nil:
		// The query of a login's URL may carry a token.
		r.add(Fault, "%s redirects to %s, and gateways follow no redirect", address, &url.URL{Scheme: target.Scheme, Host: target.Host, Path: target.Path})
	case response.StatusCode == http.StatusUnauthorized || response.StatusCode == http.StatusForbidden:
		r.add(Fault, "%s answers %d: a login or a firewall is in the way", address, response.StatusCode)
	default:
		r.add(Fault, "%s answers %d, and not as Recaudo does with these settings", address, response.StatusCode)
	}
}

func (r *report) certificate(ctx context.Context, account *gateway.Account, s site, kind x509.PublicKeyAlgorithm) {
	s.onlyRSA = true
	if kind != x509.RSA {
		// A server with two certificates shows its RSA one only to a client that needs it.
		if _, err := s.call(ctx, http.MethodGet, "/healthz", ""); err != nil {
			level := Warning
			if account.NeedsRSA && account.Mode == payment.Live {
				level = Fault
			}
			r.add(level, "the certificate is %s, and PayU notifies only a server with an RSA one (certbot --key-type rsa)", kind)
			return
		}
	}
	r.add(OK, "the certificate is valid and RSA")
}
