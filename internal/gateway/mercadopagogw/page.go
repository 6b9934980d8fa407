package mercadopagogw

import (
	"cmp"
	"context"
	"fmt"
	"net/url"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/mercadopago"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

var memberNames = map[string]string{"external_reference": "gateway_reference", "amount": "amount", "taxes": "tax"}

func (a *adapter) Check(p *payment.Payment) error {
	switch {
	case p.Amount.Currency() != a.site.Currency:
		return payment.Invalid("currency", "must be %s on a Mercado Pago account in %s", a.site.Currency, a.site.Country)
	case p.ManualCapture:
		return payment.Invalid("capture", "cannot be manual: Mercado Pago's page captures at once")
	}
	return gateway.Rename(preference(p, p.GatewayReference).Validate(), memberNames)
}

func preference(p *payment.Payment, reference string) mercadopago.Preference {
	first, last := p.Buyer.Names()
	order := mercadopago.Preference{
		Reference: reference, Title: cmp.Or(p.Description, p.Reference), Amount: p.Amount, ExpiresAt: p.ExpiresAt,
		Payer: mercadopago.Payer{Email: p.Buyer.Email, FirstName: first, LastName: last},
	}
	if p.Tax != nil && p.Amount.Currency() == money.COP {
		order.VAT = gateway.WholePesos(p.Tax.Amount)
	}
	return order
}

func (a *adapter) Start(ctx context.Context, checkout gateway.Checkout, attempt *payment.Attempt) error {
	seller, err := a.seller(ctx)
	if err := cmp.Or(err, a.checkSeller(seller)); err != nil {
		return err
	}
	order := preference(checkout.Payment, attempt.Reference)
	order.ReturnURL, order.NotificationURL = checkout.ReturnURL, checkout.NotifyURL
	created, err := a.client.CreatePreference(ctx, order)
	if err != nil {
		return gateway.Rename(err, memberNames)
	}
	attempt.Link = created.PreferenceID
	attempt.Action = &payment.Action{Type: payment.ActionRedirect, URL: created.URL, ExpiresAt: order.ExpiresAt}
	return nil
}

func (a *adapter) ReadNotification(message gateway.Message) (gateway.Notice, error) {
	n, err := mercadopago.ParseUnverifiedNotification(message.Query)
	if err != nil {
		return gateway.Notice{}, err
	}
	if !n.Legacy {
		_, err = a.client.Account.ParseNotification(message.Query, message.Header)
	}
	if n.Topic == mercadopago.TopicChargeback {
		n.Payment = mercadopago.ChargedBackPayment(message.Body)
	}
	// Genuine webhooks have been seen to fail verification.
	return gateway.Notice{Unsigned: n.Legacy || err != nil, Lead: payment.TransactionID(n.Payment)}, err
}

func (a *adapter) ReadReturn(message gateway.Message) (gateway.Notice, error) {
	query, err := url.ParseQuery(string(message.Fields()))
	if err != nil {
		return gateway.Notice{}, fmt.Errorf("%w: the query string cannot be read", wire.ErrMalformed)
	}
	return gateway.Notice{Unsigned: true, Lead: payment.TransactionID(mercadopago.ReturnedPayment(query))}, nil
}
