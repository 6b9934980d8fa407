package console

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/alerts"
	"github.com/recaudo/recaudo/internal/web/page"
)

// AlertMail puts alerts into the console's own words, with links to its pages.
type AlertMail struct {
	Language  payment.Language
	PublicURL string
	// Accounts give the zones of its times.
	Accounts []*gateway.Account
}

// maxTroublesShown bounds a mail when every account fails at once.
const maxTroublesShown = 20

// Write gives a subject that holds nobody's text but ours.
func (m AlertMail) Write(a alerts.Alerts) (subject, text string, err error) {
	l := &letter{Locale: m.localeAt(""), home: m.PublicURL + "/console"}
	var headlines []string
	if a.Reviews > 0 {
		headlines = append(headlines, l.reviews(a))
	}
	for _, trouble := range a.Troubles[:min(len(a.Troubles), maxTroublesShown)] {
		l.Locale = m.localeAt(trouble.Account)
		headlines = append(headlines, l.trouble(trouble))
	}
	if more := len(a.Troubles) - maxTroublesShown; more > 0 {
		l.paragraph(l.say("mail.more", more), l.home)
	}
	l.paragraph("-- ", l.say("mail.footer", m.PublicURL))
	subject = "Recaudo: " + headlines[0]
	if len(slices.Compact(headlines)) > 1 {
		subject += l.say("mail.and_more")
	}
	return subject, strings.TrimSpace(l.text.String()) + "\n", l.err
}

func (m AlertMail) localeAt(id payment.AccountID) page.Locale {
	first := max(0, slices.IndexFunc(m.Accounts, func(a *gateway.Account) bool { return a.ID == id }))
	return site.Locale(m.Language, "", gateway.ZoneOf(m.Accounts[first:]))
}

// Test is the mail that doctor sends.
func (m AlertMail) Test() (subject, text string, err error) {
	l := &letter{Locale: m.localeAt("")}
	l.paragraph(l.say("mail.test.what"), m.PublicURL+"/console")
	return "Recaudo: " + l.say("mail.test.title"), l.text.String(), l.err
}

type letter struct {
	page.Locale
	home string
	text strings.Builder
	err  error
}

func (l *letter) say(id string, args ...any) string {
	text, err := l.T(id, args...)
	l.err = errors.Join(l.err, err)
	return text
}

func (l *letter) paragraph(lines ...string) {
	l.text.WriteString(strings.Join(lines, "\n") + "\n\n")
}

func (l *letter) heading(title string) string {
	l.paragraph(title + "\n" + strings.Repeat("=", len([]rune(title))))
	return title
}

func (l *letter) reviews(a alerts.Alerts) (title string) {
	title = l.say("mail.review.one")
	if a.Reviews > 1 {
		title = l.say("mail.review.many", a.Reviews)
	}
	l.heading(title)
	var flags []payment.Flag
	for _, p := range a.Flagged {
		var words []string
		for _, flag := range p.Review {
			words = append(words, l.Word("flag", flag))
			flags = append(flags, flag)
		}
		order := l.say("mail.review.order", oneLine(p.Reference), l.Money(p.Amount), p.Account)
		l.paragraph(order+" "+strings.Join(words, ", ")+".", l.home+"/payments/"+string(p.ID))
	}
	if more := a.Reviews - len(a.Flagged); more > 0 {
		l.paragraph(l.say("mail.more", more), l.home+"/payments?status=review")
	}
	for _, flag := range slices.Compact(slices.Sorted(slices.Values(flags))) {
		l.paragraph(l.Word("flag", flag) + ": " + l.Maybe("advice."+string(flag)))
	}
	return title
}

func (l *letter) trouble(t alerts.Trouble) (title string) {
	words := "mail." + string(t.Kind)
	title = l.heading(l.say(words + ".title"))
	accountPage, inAccount := "/accounts/"+url.PathEscape(string(t.Account)), "account="+url.QueryEscape(string(t.Account))
	var what, link string
	switch t.Kind {
	case alerts.EndpointFailing:
		what = l.say(words+".what", oneLine(t.Name), l.moment(t.Since))
		link = "/webhooks/" + string(t.Webhook)
	case alerts.EventsUndelivered:
		what = l.say(words+".what", oneLine(t.Name), t.Count)
		link = strings.TrimSuffix("/webhooks/"+string(t.Webhook), "/")
	case alerts.CredentialsRefused:
		what = l.say(words+".what", t.Account, l.moment(t.Since))
		link = accountPage
	case alerts.NotificationsRefused:
		what = l.say(words+".what", t.Account, t.Count) + " " + l.Word("cause", t.Cause) + ". " + l.Maybe("likely."+t.Cause)
		link = "/notifications?outcome=refused&" + inAccount
	case alerts.NotificationsStopped:
		what = l.say("overview.never_heard", t.Account)
		if !t.Since.IsZero() {
			what = l.say(words+".what", t.Account, l.moment(t.Since))
		}
		link = accountPage
	case alerts.QueriesBehind:
		what = l.say(words+".what", t.Account, int(t.Wait/time.Minute))
		link = "/payments?" + inAccount
	case alerts.AccountMissing:
		what = l.say("overview.missing", t.Account, t.Count)
		link = "/payments?status=review&" + inAccount
	case alerts.DatabaseFailing:
		what = l.say(words+".what", l.moment(t.Since))
	}
	l.paragraph(what)
	l.paragraph(l.say(words+".do"), l.home+link)
	return title
}

// moment names the zone, since a mail may be read anywhere.
func (l *letter) moment(at time.Time) string {
	return fmt.Sprintf("%s (%s)", l.Time(at), l.Zone())
}

// oneLine keeps a user's text from making lines of its own, or turning the direction of ours.
func oneLine(text string) string {
	isBreak := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Cf, r) }
	return fmt.Sprintf("%.100s", strings.Join(strings.FieldsFunc(text, isBreak), " "))
}
