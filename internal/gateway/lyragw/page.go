package lyragw

import (
	"context"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
)

var formMembers = map[string]string{
	"vads_order_id": "gateway_reference", "vads_amount": "amount", "vads_currency": "currency", "vads_tax_amount": "tax",
	"vads_cust_": "buyer", "vads_cust_email": "buyer.email", "vads_cust_national_id": "buyer.document",
	"vads_cust_country": "buyer.address.country", "vads_ship_to_": "shipping", "vads_product_": "items",
	"vads_payment_cards": "payment_methods", "vads_payment_config": "installment_plan", "vads_capture_delay": "capture_delay_days", "vads_sub": "interval",
}

func (a *adapter) Check(p *payment.Payment) error {
	_, err := a.form(gateway.Checkout{Payment: p, Now: p.CreatedAt}, lyra.NewTransID())
	return err
}

func (a *adapter) Start(_ context.Context, checkout gateway.Checkout, attempt *payment.Attempt) error {
	id := lyra.NewTransID()
	form, err := a.form(checkout, id)
	attempt.Key, attempt.Action = string(id), gateway.FormAction(form.URL, form.Fields)
	return err
}

func (a *adapter) form(checkout gateway.Checkout, id lyra.TransID) (lyra.Form, error) {
	p := checkout.Payment
	sale := lyra.Payment{
		TransID: id, Time: checkout.Now, Amount: p.Amount, NotificationURL: checkout.NotifyURL,
		Order: lyra.Order{ID: p.GatewayReference, Description: p.Description, Info: [3]string{p.Description}, Extra: fraudHints(p.Metadata)},
		Buyer: buyer(p.Buyer), Shipping: lyra.Shipping{Name: p.Shipping.Name, Phone: p.Shipping.Phone, Address: address(p.Shipping.Address)},
		// Said outright, since the Back Office's default may be manual.
		Capture: lyra.Capture{Validation: lyra.ValidationAutomatic},
		Page:    lyra.Page{Language: string(checkout.Language), ShopName: checkout.Merchant},
		// POST keeps the buyer's details out of access logs. A timeout after refusals would turn off second tries.
		Return:  lyra.Return{Mode: lyra.ReturnPOST, URL: checkout.ReturnURL},
		Contrib: "Recaudo",
	}
	sale.Cards, sale.Capture.DelayDays = p.Methods, p.CaptureDelay
	if len(sale.Cards) == 0 {
		sale.Cards = a.methods
	}
	// Lyra counts a cash code as a success, so returning at once could skip the only page that shows the code.
	if needsCard := checkout.SavedCard != nil || p.Terms != nil || p.Plan != nil; needsCard || onlyCards(sale.Cards) {
		sale.Return.SuccessSeconds = new(0)
	}
	if p.Plan != nil {
		sale.Installments = instalments(p.Plan)
	}
	switch {
	case p.Terms != nil:
		// The Back Office's default could leave the first charge waiting while the later ones start.
		sale.Capture.DelayDays = new(0)
		sale.Action, sale.Subscription = lyra.ActionRegisterPaySubscribe, lyra.Subscription{
			ID: string(p.Subscription), Amount: p.Amount, Start: p.Terms.After(checkout.Now, 1),
			Rule: lyra.Rule{Frequency: frequencies[p.Terms.Interval], Interval: p.Terms.Every, Count: max(0, p.Terms.Count-1)},
		}
	case checkout.SavedCard != nil:
		sale.Token = checkout.SavedCard.Token
	case p.SaveCard:
		sale.Action = lyra.ActionRegisterPay
	}
	if p.ManualCapture {
		sale.Capture.Validation = lyra.ValidationManual
	}
	sale.Cart, sale.Tax = a.cartAndTax(p)
	form, err := a.shop.Form(sale)
	return form, gateway.Rename(err, formMembers)
}

var frequencies = map[payment.Interval]lyra.Frequency{
	payment.Day: lyra.Daily, payment.Week: lyra.Weekly, payment.Month: lyra.Monthly, payment.Year: lyra.Yearly,
}

func instalments(plan *payment.Plan) lyra.Installments {
	return lyra.Installments{First: plan.First, Count: plan.Count, PeriodDays: plan.PeriodDays}
}

func buyer(b payment.Buyer) lyra.Buyer {
	first, last := b.Names()
	return lyra.Buyer{
		Email: unlessRefused(b.Email), NationalID: unlessRefused(gateway.Plain(b.Document)),
		Name: b.FullName(), FirstName: first, LastName: last, Phone: b.Phone, Address: address(b.Address),
	}
}

// unlessRefused leaves out an optional identifier for which Lyra would refuse the whole form.
func unlessRefused(text string) string {
	const maxSize = 127
	if lyra.LooksLikeCard(text) || strings.ContainsAny(text, "<>") || len(text) > maxSize {
		return ""
	}
	return text
}

var fraudHint = regexp.MustCompile(`^(?:vads_ext_info_(\w{1,64})|(?:ext_info_)?(cybersource_mdd_\d{1,3}))$`)

// fraudHints are the metadata that is named for the gateway. The rest is the shop's own, and stays here.
func fraudHints(metadata map[string]string) map[string]string {
	hints := map[string]string{}
	for name, value := range metadata {
		if match := fraudHint.FindStringSubmatch(name); match != nil && !lyra.LooksLikeCard(name) {
			hints[match[1]+match[2]] = value
		}
	}
	return hints
}

func address(a payment.Address) lyra.Address {
	return lyra.Address{Street: a.Line1, Street2: a.Line2, City: a.City, State: a.State, Zip: a.PostalCode, Country: a.Country}
}
