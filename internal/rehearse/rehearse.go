// Package rehearse tries an account from end to end, through the running service and with the merchant as the buyer.
//
// It makes and reads payments through the service's API, as a shop would. It also calls the gateway itself, to record
// the answers for the report, and to try the points that no source confirms.
package rehearse

import (
	"context"
	"crypto/rand"
	"embed"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/page"
)

//go:embed locales
var files embed.FS

var words = page.NewSite(files, payment.Spanish, payment.English)

// Options are for Run.
type Options struct {
	SettingsFile string
	Account      payment.AccountID
	// Live allows an account that takes real money.
	Live     bool
	Language payment.Language
	// URL, Amount, Currency and ReportFile replace the usual ones if they are set.
	URL, Amount, Currency, ReportFile string
	// Wait is how long the merchant has for each payment.
	Wait time.Duration
	// Version is the build's.
	Version string
	In      io.Reader
	Out     io.Writer
}

// rehearsal is one run.
type rehearsal struct {
	*terminal
	options Options
	account *gateway.Account
	service service
	calls   *recorder
	price   price
	// notifyURL is where the running service wants notifications. Unless it answers, links are given on service's address too.
	notifyURL        string
	notifyURLAnswers bool
	// lastQueryAt keeps the rehearsal within the gateway's rate.
	lastQueryAt time.Time

	trial  gateway.Trial
	report Report
	// payments are all that it has made.
	payments []view.Payment
}

// Run plays a rehearsal and writes its report. It fails if it cannot start, or if any step shows a fault.
func Run(ctx context.Context, o Options) error {
	r, err := prepare(ctx, o)
	if err != nil {
		return err
	}
	file, err := r.createReportFile()
	if err != nil {
		return err
	}
	r.play(ctx)
	r.cancelUnpaid(context.WithoutCancel(ctx))
	if err := r.writeReport(file); err != nil {
		return err
	}
	r.paragraph(r.say("report", file.Name()))
	switch {
	case ctx.Err() != nil:
		return errors.New(r.say("stopped"))
	case r.hasFault():
		return errors.New(r.say("failed"))
	}
	r.paragraph(r.say("passed"))
	return nil
}

func (r *rehearsal) play(ctx context.Context) {
	r.introduce()
	if !r.checkService(ctx) || !r.checkCredentials(ctx) {
		return
	}
	r.checkNotifyURL(ctx)
	sale, isPaid := r.playSale(ctx)
	if !isPaid || ctx.Err() != nil {
		return
	}
	refund := r.askRefund(ctx, sale)
	if !r.isLive() {
		r.playDecline(ctx)
		r.playPending(ctx)
	}
	r.finishRefund(ctx, refund)
	if !r.isLive() {
		r.tryPoints(ctx)
	}
}

func (r *rehearsal) introduce() {
	r.line(r.say("title", r.account.ID, r.account.Title))
	switch {
	case r.isSimulated():
		r.line(r.say("simulated"))
	case r.isLive():
		r.line(r.say("live"))
	}
	r.line("")
}

func (r *rehearsal) isLive() bool { return r.account.Mode == payment.Live }

func (r *rehearsal) isSimulated() bool { return r.account.BaseURL != "" }

// newReference cannot be taken for an order's, nor clash with a stranger's on a shared test account.
func newReference() string { return "rehearsal-" + strings.ToLower(rand.Text()[:8]) }
