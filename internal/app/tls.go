package app

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"sync"
	"time"
)

const reloadCertificateAfter = time.Minute

// tlsFrom serves a certificate from files, and picks up its renewal without a restart.
func tlsFrom(certFile, keyFile string, now func() time.Time, log *slog.Logger) (*tls.Config, error) {
	current, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, fmt.Errorf("tls_cert, tls_key: %w", err)
	}
	var mu sync.Mutex
	loaded := now()
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		mu.Lock()
		defer mu.Unlock()
		if now().Sub(loaded) >= reloadCertificateAfter {
			loaded = now()
			if renewed, err := tls.LoadX509KeyPair(certFile, keyFile); err == nil {
				current = renewed
			} else {
				log.Error("the certificate files cannot be read; the last good ones stay in use", "error", err)
			}
		}
		return new(current), nil
	}}, nil
}
