package doctor

import (
	"context"
	"errors"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

func (r *report) credentials(ctx context.Context, account *gateway.Account) {
	if account.Mode == payment.Live && account.BaseURL != "" {
		r.add(Fault, "this live account talks to %s and not to %s; delete its base_url", account.BaseURL, account.Title)
		return
	}
	for _, warning := range account.Warnings {
		r.add(Warning, "%s", warning)
	}
	if account.Querier == nil {
		r.add(Warning, "the credentials cannot be tried, nor a lost notification made up for: %v", account.Need(gateway.CanQuery))
		return
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	who := account.Title
	if account.BaseURL != "" {
		who = "the simulator at " + account.BaseURL
	}
	switch err := account.Querier.Ping(ctx); {
	case account.DoesWithout(err):
		r.add(Warning, "%s accepts the API credentials, but a lost notification cannot be made up for: %v", who, err)
	case errors.Is(err, gateway.ErrQueriesBarred):
		r.add(Fault, "no payment can be confirmed at %s: %v", who, err)
	case errors.Is(err, wire.ErrRefused):
		r.add(Fault, "%s refused the credentials: %v", who, err)
	case err != nil:
		r.add(Fault, "%s could not be asked about the credentials: %v", who, err)
	default:
		r.add(OK, "%s accepts the API credentials", who)
	}
}

func (r *report) proof(account *gateway.Account, settings *config.Config) {
	switch {
	case account.Proof != gateway.ProofAddress:
		r.add(OK, "notifications are proved by %s", account.Proof)
	case len(settings.TrustedProxies) == 0:
		r.add(Warning, "notifications are proved by address; behind a proxy, set trusted_proxies or all will be refused")
	default:
		r.add(OK, "notifications are proved by address, read from X-Forwarded-For behind trusted_proxies %v", settings.TrustedProxies)
	}
}
