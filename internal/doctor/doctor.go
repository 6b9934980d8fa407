// Package doctor checks an installation for what would make it lose payments. It changes nothing, and sends mail only if asked.
package doctor

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"sync"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
)

// timeout is for each call.
const timeout = 5 * time.Second

// Level is how much a finding matters.
type Level string

// The levels.
const (
	OK      Level = "ok"
	Warning Level = "warning"
	Fault   Level = "fault"
)

// Finding is one line of the report. It has no secret.
type Finding struct {
	Level         Level
	Subject, Text string
}

type report struct {
	subject  string
	findings []Finding
}

func (r *report) add(level Level, format string, args ...any) {
	r.findings = append(r.findings, Finding{level, r.subject, fmt.Sprintf(format, args...)})
}

// Options are for Examine.
type Options struct {
	SettingsFile string
	// Roots replace the system's certificate authorities.
	Roots *x509.CertPool
	// TestMail sends a mail to the addresses that get alerts.
	TestMail bool
}

// Examine runs every check that the settings allow.
func Examine(ctx context.Context, o Options) []Finding {
	r := &report{subject: "settings"}
	settings, err := config.Load(o.SettingsFile)
	if err != nil {
		r.add(Fault, "%v", err)
		return r.findings
	}
	registry := app.Registry(time.Now)
	inFile, err := app.OpenAccounts(settings, registry)
	if err == nil && settings.TLSCert != "" {
		if _, err = tls.LoadX509KeyPair(settings.TLSCert, settings.TLSKey); err != nil {
			err = fmt.Errorf("tls_cert, tls_key: %w", err)
		}
	}
	if err != nil {
		r.add(Fault, "%v", err)
		return r.findings
	}
	r.add(OK, "%s is valid", o.SettingsFile)
	if !settings.StrictRequests {
		r.add(Warning, "a refund whose amount is null returns everything, and an unknown filter lists everything; "+
			"once the log shows no \"probably a mistake\", add strict_requests = true")
	}
	r.webhooks(settings)
	r.subject = "database"
	accounts := r.database(ctx, settings, inFile, registry)
	if len(accounts) == 0 {
		r.subject = "accounts"
		r.add(Warning, "there are none, so no payment can be taken")
	}
	r.subject = "mail"
	r.mail(ctx, settings, accounts, o)
	return append(r.findings, examineAccounts(ctx, accounts, settings, o.Roots)...)
}

func (r *report) webhooks(settings *config.Config) {
	// Standard Webhooks asks for this much.
	const leastSecret = 24
	for i, hook := range settings.Webhooks {
		if len(hook.Secrets[0]) < leastSecret {
			r.add(Warning, "webhooks[%d].secret has %d bytes, and some verifiers want %d; rotate it to a longer one", i+1, len(hook.Secrets[0]), leastSecret)
		}
	}
}

func examineAccounts(ctx context.Context, accounts []*gateway.Account, settings *config.Config, roots *x509.CertPool) (findings []Finding) {
	const atOnce = 8
	reports, slots := make([]report, len(accounts)), make(chan struct{}, atOnce)
	var running sync.WaitGroup
	for i, account := range accounts {
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			r := &reports[i]
			r.subject = string(account.ID)
			door := site{url: cmp.Or(account.PublicURL, settings.PublicURL), roots: roots}
			if door.url == "" {
				door.url, door.local = settings.LocalURL(), true
			}
			r.credentials(ctx, account)
			r.proof(account, settings)
			r.reachable(ctx, account, door)
			advice := "in %s's panel, enter %s/notify/%s for notifications"
			if account.PanelReturn {
				advice += " and %[2]s/return/%[3]s for the buyer's return"
			}
			r.add(OK, advice, account.Title, door.url, account.ID)
		})
	}
	running.Wait()
	for _, r := range reports {
		findings = append(findings, r.findings...)
	}
	return findings
}
