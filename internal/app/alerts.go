package app

import (
	"context"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/service"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/alerts"
	"github.com/recaudo/recaudo/internal/web"
)

// AlertMail words the mail of settings that have [mail].
func AlertMail(settings *config.Config, accounts []*gateway.Account) web.AlertMail {
	return web.AlertMail{Language: settings.Mail.Language, PublicURL: settings.PublicURL, Accounts: accounts}
}

// newWatcher is nil if the settings name nobody to alert.
func newWatcher(ctx context.Context, s service.Services, paused func() bool) *alerts.Watcher {
	settings := s.Env.Config
	if !settings.HasAlerts() {
		return nil
	}
	accounts, _ := s.Accounts.List(ctx, access.Caller{}) // they only choose the time zones
	return alerts.New(alerts.Options{
		Env: s.Env, Accounts: s.Accounts, Endpoints: s.Endpoints, Reports: s.Reports,
		Write: AlertMail(settings, accounts).Write, Paused: paused,
	})
}
