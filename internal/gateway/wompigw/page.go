package wompigw

import (
	"context"
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wompi"
)

// maxReference leaves room for a later attempt's suffix within Wompi's 255.
const maxReference = 240

var (
	checkoutMembers = map[string]string{"reference": "gateway_reference", "amount": "amount", "currency": "currency", "tax": "tax"}
	colombianPhone  = regexp.MustCompile(`^(?:\+?57)?([36][0-9]{9})$`)
)

func (a *adapter) Check(p *payment.Payment) error {
	switch {
	case p.ManualCapture:
		return payment.Invalid("capture", "cannot be manual: Wompi's page always captures at once")
	case len(p.GatewayReference) > maxReference:
		return payment.Invalid("gateway_reference", "must be at most %d bytes", maxReference)
	}
	_, err := a.checkoutURL(p, p.GatewayReference, "")
	return err
}

func (a *adapter) Start(_ context.Context, checkout gateway.Checkout, attempt *payment.Attempt) error {
	returnURL := checkout.ReturnURL
	if a.account.BaseURL == "" && isLoopback(returnURL) {
		// The real page would answer 403. Without a return, queries still find the payment.
		returnURL = ""
	}
	address, err := a.checkoutURL(checkout.Payment, attempt.Reference, returnURL)
	if err != nil {
		return err
	}
	attempt.Action = &payment.Action{Type: payment.ActionRedirect, URL: address, ExpiresAt: checkout.Payment.ExpiresAt}
	return nil
}

func (a *adapter) checkoutURL(p *payment.Payment, reference, returnURL string) (string, error) {
	sale := wompi.Checkout{Reference: reference, Amount: p.Amount, ExpiresAt: p.ExpiresAt, RedirectURL: returnURL, Customer: customer(p.Buyer)}
	if p.Tax != nil {
		// Wompi fails amounts with cents, and is not known to take them in a tax.
		sale.VAT = gateway.WholePesos(p.Tax.Amount)
	}
	address, err := a.account.CheckoutURL(sale)
	return address, gateway.Rename(err, checkoutMembers)
}

func customer(buyer payment.Buyer) wompi.Customer {
	filled := wompi.Customer{Email: buyer.Email, FullName: buyer.FullName(), DocumentType: strings.ToUpper(buyer.DocumentType), Document: gateway.BareDocument(buyer)}
	if match := colombianPhone.FindStringSubmatch(strings.NewReplacer(" ", "", "-", "", "(", "", ")", "", ".", "").Replace(buyer.Phone)); match != nil {
		filled.PhonePrefix, filled.Phone = "+57", match[1]
	}
	return filled
}

func isLoopback(address string) bool {
	parsed, err := url.Parse(address)
	if err != nil {
		return false
	}
	ip, _ := netip.ParseAddr(parsed.Hostname())
	return ip.IsLoopback() || parsed.Hostname() == "localhost"
}

// ReadNotification gives no Translate, since even a genuine event may have had its reference swapped.
func (a *adapter) ReadNotification(message gateway.Message) (gateway.Notice, error) {
	event, err := a.account.ParseEvent(message.Body)
	if err != nil || event.Reference == "" {
		return gateway.Notice{}, err
	}
	return gateway.Notice{Reference: event.Reference, Lead: payment.TransactionID(event.TransactionID)}, nil
}

// ReadReturn prompts a query even if the id is missing or garbled.
func (a *adapter) ReadReturn(message gateway.Message) (gateway.Notice, error) {
	query, _ := url.ParseQuery(string(message.Query))
	return gateway.Notice{Unsigned: true, Lead: payment.TransactionID(wompi.ReturnedTransaction(query))}, nil
}
