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

	"github.com/recaudo/recaudo/internal/client"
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
	service client.Client
	calls   *recorder
	price   price
	// notifyURL is where the running service wants notifications. Unless it answers, links are given on service's address too.
	notifyURL        string
	notifyURLAnswers bool
	// lastQueryAt keeps the rehearsal within the gateway's rate.
	lastQueryAt time.Time
	// failedQueries counts the service's latest queries that failed in a row.
	failedQueries int
	// giveUp ends the steps that remain.
	giveUp context.CancelFunc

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
	isWhole := r.play(ctx)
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
	case isWhole:
		r.paragraph(r.say("passed"))
	default:
		r.paragraph(r.say("unfinished"))
	}
	return nil
}

func (r *rehearsal) play(ctx context.Context) (isWhole bool) {
	ctx, r.giveUp = context.WithCancel(ctx)
	defer r.giveUp()
	r.introduce()
	if !r.checkService(ctx) || !r.checkCredentials(ctx) {
		return false
	}
	r.checkNotifyURL(ctx)
	sale, isPaid := r.playSale(ctx)
	if !isPaid || ctx.Err() != nil {
		return false
	}
	refund := r.askRefund(ctx, sale)
	if !r.isLive() {
		r.playDecline(ctx)
		r.playPending(ctx)
	}
	r.finishRefund(ctx, refund)
	// Points make charges of their own, and an unknown host may be the gateway's production.
	if hasKnownSandbox := r.account.BaseURL == "" || r.isSimulated(); hasKnownSandbox && !r.isLive() {
		r.tryPoints(ctx)
	}
	return true
}
func (r *rehearsal) introduce() {
	r.line(r.say("title", r.account.ID, r.account.Title))
	if r.isSimulated() {
		r.line(r.say("simulated"))
	}
	if r.isLive() {
		r.line(r.say("live"))
	}
	r.line("")
}

func (r *rehearsal) isLive() bool { return r.account.Mode == payment.Live }

// isSimulated leaves out a base_url on the internet, which some of Lyra's brands need for the real thing.
func (r *rehearsal) isSimulated() bool { return isPrivateURL(r.account.BaseURL) }

// isRealTest reports a test account at the gateway itself, which has limits that the simulator has not.
func (r *rehearsal) isRealTest() bool { return !r.isLive() && !r.isSimulated() }

// newReference cannot be taken for an order's, nor clash with a stranger's on a shared test account.
func newReference() string { return "rehearsal-" + strings.ToLower(rand.Text()[:8]) }
