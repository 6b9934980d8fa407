package console

import (
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/alerts"
	"github.com/recaudo/recaudo/money"
)

func TestEveryKindOfAlertHasWordsAndALinkInBothLanguages(t *testing.T) {
	const typed = "A-1\r\nSubject: x\u2028\u202e{{.B}}"
	p := &payment.Payment{ID: "pay_1", Account: "shop", Review: []payment.Flag{payment.FlagDamaged, payment.FlagPaidLate}}
	p.Reference, p.Amount = typed, money.New(6500000, money.COP)
	all := alerts.Alerts{Reviews: 12, Flagged: []*payment.Payment{p}}
	for _, kind := range []alerts.Kind{
		alerts.EndpointFailing, alerts.EventsUndelivered, alerts.CredentialsRefused, alerts.NotificationsRefused, alerts.NotificationsStopped,
		alerts.QueriesBehind, alerts.AccountMissing, alerts.DatabaseFailing,
	} {
		all.Troubles = append(all.Troubles, alerts.Trouble{Kind: kind, Account: "shop", Webhook: "whk_1", Name: typed, Cause: "wrong_source", Since: time.Now()})
	}
	for language, want := range map[payment.Language]string{
		payment.English: "Recaudo: 12 payments need review, and more", payment.Spanish: "Recaudo: 12 pagos necesitan revisión, y más",
	} {
		subject, text, err := AlertMail{language, "https://pagos.example.com", nil}.Write(all)
		links := strings.Count(text, "\nhttps://pagos.example.com/console")
		if err != nil || subject != want || links != 2+len(all.Troubles) || strings.Count(text, "“A-1 Subject: x {{.B}}”") != 3 || strings.Contains(text, "<no value>") {
			t.Errorf("%v; %d links in %s\n%s", err, links, subject, text)
		}
	}
}
