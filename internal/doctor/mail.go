package doctor

import (
	"cmp"
	"context"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/mail"
)

func (r *report) mail(ctx context.Context, settings *config.Config, accounts []*gateway.Account, o Options) {
	nobody := !settings.HasAlerts()
	switch {
	case nobody && o.TestMail:
		r.add(Fault, "there is nobody to send a test to; add [mail] with server, from and alerts to the settings")
		return
	case nobody:
		r.add(OK, "no alerts are mailed; add [mail] to the settings unless something else watches /metrics")
		return
	case !o.TestMail:
		r.add(OK, "alerts go through %s; to try that, add --test-mail", settings.Mail.Host)
		return
	}
	words := app.AlertMail(settings, accounts)
	words.PublicURL = cmp.Or(words.PublicURL, settings.LocalURL())
	subject, text, err := words.Test()
	if err == nil {
		_, err = mail.Sender{Settings: settings.Mail, Roots: o.Roots}.Send(ctx, mail.Message{To: settings.Mail.Alerts, Subject: subject, Text: text})
	}
	if err != nil {
		r.add(Fault, "%v", err)
		return
	}
	r.add(OK, "%s took a test mail; see that it arrives, and not as spam", settings.Mail.Host)
}
