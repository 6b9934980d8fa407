package accounts

import (
	"context"

	"github.com/recaudo/recaudo/internal/payment"
)

// PublicURL is where buyers and gateways reach an account.
func (s *Directory) PublicURL(ctx context.Context, id payment.AccountID) string {
	if account, err := s.Get(ctx, id); err == nil && account.PublicURL != "" {
		return account.PublicURL
	}
	return s.HomeURL()
}

// HomeURL is the service's own public URL.
func (s *Directory) HomeURL() string { return s.env.Config.PublicURL }

// NotifyURL is where an account's gateway must post.
func (s *Directory) NotifyURL(ctx context.Context, id payment.AccountID) string {
	return s.PublicURL(ctx, id) + "/notify/" + string(id)
}

// ReturnURL is for a gateway's panel, where one return URL serves every payment.
func (s *Directory) ReturnURL(ctx context.Context, id payment.AccountID) string {
	return s.PublicURL(ctx, id) + "/return/" + string(id)
}

// CheckoutURL is the link for the buyer.
func (s *Directory) CheckoutURL(ctx context.Context, p *payment.Payment) string {
	return s.PublicURL(ctx, p.Account) + "/pay/" + string(p.Token)
}
