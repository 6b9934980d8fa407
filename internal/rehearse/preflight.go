package rehearse

import (
	"context"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/web/api"
	"github.com/recaudo/recaudo/wire"
)

// These steps need no buyer, and report whether the rehearsal can go on.

func (r *rehearsal) accountPath() string { return "/v1/accounts/" + string(r.account.ID) }

func (r *rehearsal) checkService(ctx context.Context) bool {
	served, err := get[api.Account](ctx, r.service, r.accountPath())
	// The mode above all must agree: it is the service that would take the money.
	isSame := served.Mode == r.account.Mode && served.Gateway == r.account.Gateway
	switch {
	case err != nil && codeOf(err) == "":
		r.note(Fault, "service.down", r.service.URL, err)
	case err != nil || !isSame:
		r.note(Fault, "service.stale", r.service.URL)
	case served.Disabled:
		r.note(Fault, "service.disabled")
	default:
		r.notifyURL = served.NotifyURL
		r.note(OK, "service.ok", r.service.URL)
		return true
	}
	return false
}

// restartTime is how long the service may be away in the middle of a rehearsal.
const restartTime = 10 * time.Second

// giveUpIfLost takes the error of a call to the service. Without it, every later step would blame the gateway.
func (r *rehearsal) giveUpIfLost(ctx context.Context, err error) {
	isAnswered := func(err error) bool { return err == nil || codeOf(err) != "" }
	isBack := func() bool {
		_, err := get[api.Account](ctx, r.service, r.accountPath())
		return isAnswered(err)
	}
	if isAnswered(err) || poll(ctx, min(r.options.Wait, restartTime), isBack) || ctx.Err() != nil {
		return
	}
	r.note(Fault, "service.lost", r.service.URL)
	r.giveUp()
}

func (r *rehearsal) checkCredentials(ctx context.Context) bool {
	if r.account.Querier == nil {
		r.note(Warning, "credentials.none", r.account.Unlocks[gateway.CanQuery])
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	err := r.account.Querier.Ping(ctx)
	r.report.Check = r.scrubCalls(r.calls.take())
	remedies := r.account.Rehearsal
	_, isWrongAccount := errors.AsType[*payment.Error](err)
	switch {
	case r.account.DoesWithout(err):
		r.note(Warning, "credentials.barred", r.account.Title, refusalIn(err), remedies.Barred)
		// From here on the account is as one with no API.
		r.account.Querier = nil
		return true
	case errors.Is(err, gateway.ErrQueriesBarred):
		r.note(Fault, "credentials.barred", r.account.Title, refusalIn(err), remedies.Barred)
	case errors.Is(err, wire.ErrRefused) || isWrongAccount:
		r.note(Fault, "credentials.refused", r.account.Title, refusalIn(err), remedies.Credentials)
	case err != nil:
		r.note(Fault, "credentials.unreachable", r.account.Title, err)
	default:
		return r.checkServicesCredentials(ctx)
	}
	return false
}

// checkServicesCredentials catches a service that was started before the settings were put right.
func (r *rehearsal) checkServicesCredentials(ctx context.Context) bool {
	if _, err := post[api.CheckResult](ctx, r.service, r.accountPath()+"/check", nil); err != nil {
		r.note(Fault, "credentials.stale", r.account.Title, err)
		return false
	}
	r.note(OK, "credentials.ok", r.account.Title)
	return true
}

// refusalIn gives the gateway's own words without ours, which are in English.
func refusalIn(err error) error {
	if refusal, found := errors.AsType[*wire.Refusal](err); found {
		return errors.New(strings.TrimSpace(refusal.Code + " " + refusal.Message))
	}
	return err
}

// checkNotifyURL only warns, since many a server cannot reach its own public address. The sale's notification decides.
func (r *rehearsal) checkNotifyURL(ctx context.Context) {
	r.notifyURLAnswers = answersAsRecaudo(ctx, r.notifyURL)
	switch {
	case r.isHiddenFromGateway():
		r.note(Warning, "url.private", r.notifyURL)
	case !r.notifyURLAnswers:
		r.note(Warning, "url.silent", r.notifyURL)
	default:
		r.note(OK, "url.ok", r.notifyURL)
	}
}

// answersAsRecaudo posts junk, which the service refuses in plain text and does not store.
func answersAsRecaudo(ctx context.Context, notifyURL string) bool {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, notifyURL, strings.NewReader("recaudo=rehearse"))
	if err != nil {
		return false
	}
	answer, err := plainClient.Do(request)
	if err != nil {
		return false
	}
	defer answer.Body.Close()
	return answer.StatusCode == http.StatusBadRequest && strings.HasPrefix(answer.Header.Get("Content-Type"), "text/plain")
}

func (r *rehearsal) isHiddenFromGateway() bool { return !r.isSimulated() && isPrivateURL(r.notifyURL) }

func isPrivateURL(text string) bool {
	address, err := url.Parse(text)
	return err == nil && isPrivate(address.Hostname())
}

func isPrivate(host string) bool {
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.IsLoopback() || ip.IsPrivate()
	}
	// A name with no dot is localhost, or a container's.
	isBare := host != "" && !strings.Contains(host, ".")
	return isBare || slices.Contains([]string{".localhost", ".local", ".internal"}, path.Ext(host))
}
