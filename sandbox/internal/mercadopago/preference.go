package mercadopago

import (
	"cmp"
	"encoding/json"
	"net/netip"
	"net/url"
	"regexp"
	"time"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxTotal cents = 1e14

const (
	maxTitle           = 256
	maxNotificationURL = 248
)

var referencePattern = regexp.MustCompile(`^[\w-]{0,64}$`)

// preference is an offer to pay. Nothing stops it from being paid more than once.
type preference struct {
	*simulator
	identity
	terms
	// total has both the tax and the shipping.
	total, tax, shipping     cents
	updated                  time.Time
	opens, closes, cashUntil time.Time
}

// identity is the part of a preference that no update changes.
type identity struct {
	id            string
	seller        *seller
	merchantOrder *merchantOrder // nil for a direct payment
	origin        string         // the sandbox's base URL
	offered       time.Time
}

// readTerms checks a body, and fills in the terms and all that follows from them.
func (p *preference) readTerms(body []byte) *refusal {
	p.terms = terms{Metadata: map[string]json.RawMessage{}, AdditionalInfo: json.RawMessage(`""`)}
	return cmp.Or(decode(body, &p.terms), p.readItems(), p.readTaxes(), p.readShipping(), p.readLinks(), p.readDates())
}

func (p *preference) readItems() *refusal {
	const name = "invalid_items"
	if len(p.Items) == 0 {
		return invalid(name, "items must have at least one item")
	}
	for i := range p.Items {
		item := &p.Items[i]
		item.Currency = cmp.Or(item.Currency, p.seller.currency)
		price, exact := p.seller.parseAmount(item.UnitPrice)
		switch {
		case item.Title == "" || utf8.RuneCountInString(item.Title) > maxTitle:
			return invalid(name, "title must have 1 to %d characters", maxTitle)
		case item.Currency != p.seller.currency:
			return invalid(name, "currency_id %.40q must be the seller's, %s", item.Currency, p.seller.currency)
		case !exact:
			return invalid(name, "unit_price %s", p.seller.amountRule())
		case price == 0:
			return invalid(name, "unit_price must be more than zero")
		case item.Quantity < 1 || cents(item.Quantity) > (maxTotal-p.total)/price:
			return invalid(name, "quantity %d must be at least 1 and keep the total within %d", item.Quantity, maxTotal/100)
		}
		p.total += price * cents(item.Quantity)
	}
	return nil
}

// readTaxes takes the taxes to be part of the total.
func (p *preference) readTaxes() *refusal {
	const name = "invalid_taxes"
	if len(p.Taxes) == 0 && p.seller == colombia {
		// Mercado Pago then assumes 19% VAT.
		p.tax = (p.total/100*19 + 119/2) / 119 * 100
	}
	for _, tax := range p.Taxes {
		value, exact := p.seller.parseAmount(tax.Value)
		p.tax += value
		switch {
		case p.seller != colombia:
			return invalid(name, "taxes apply only in Colombia")
		case tax.Type != "IVA" && tax.Type != "INC":
			return invalid(name, "taxes.type %.40q must be IVA or INC", tax.Type)
		case !exact:
			return invalid(name, "taxes.value %s", p.seller.amountRule())
		case p.tax > p.total:
			return invalid(name, "taxes must not exceed the total")
		}
	}
	return nil
}

// readShipping charges the cost on top of the items.
func (p *preference) readShipping() *refusal {
	if isAbsent(p.Shipments.Cost) {
		return nil
	}
	cost, exact := p.seller.parseAmount(p.Shipments.Cost)
	if !exact {
		return invalid("invalid_shipments", "shipments.cost %s", p.seller.amountRule())
	}
	p.shipping = cost
	p.total += cost
	return nil
}

func (p *preference) readLinks() *refusal {
	for _, back := range []*string{&p.BackURLs.Success, &p.BackURLs.Pending, &p.BackURLs.Failure} {
		if !isBackURL(*back) {
			*back = "" // without a word, as at Mercado Pago
		}
	}
	switch {
	case p.AutoReturn != "" && p.AutoReturn != "approved" && p.AutoReturn != "all":
		return invalid("invalid_auto_return", "auto_return %.40q must be approved or all", p.AutoReturn)
	case p.AutoReturn != "" && p.BackURLs.Success == "":
		return invalid("invalid_auto_return", "auto_return invalid. back_url.success must be defined")
	case len(p.NotificationURL) > maxNotificationURL:
		return badRequest(0, "notification_url must have at most %d characters", maxNotificationURL)
	case !referencePattern.MatchString(p.reference()):
		return badRequest(0, "external_reference %.80q must be up to 64 letters, digits, hyphens and underscores", p.Reference)
	}
	return nil
}

// isBackURL spares loopback addresses, unlike Mercado Pago, so that a shop can run on a laptop.
func isBackURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil || !sim.IsWebURL(text) {
		return false
	}
	address, _ := netip.ParseAddr(u.Hostname()) // a name gives the zero address, which is not loopback
	return u.Scheme == "https" || u.Hostname() == "localhost" || address.IsLoopback()
}

func (p *preference) readDates() *refusal {
	return cmp.Or(
		readDate("invalid_expiration_date_from", "expiration_date_from", p.From, &p.opens),
		readDate("invalid_expiration_date_to", "expiration_date_to", p.To, &p.closes),
		readDate("invalid_date", "date_of_expiration", p.CashDeadline, &p.cashUntil),
	)
}

func readDate(name, field string, text *string, into *time.Time) *refusal {
	if text == nil || *text == "" {
		return nil
	}
	var err error
	if *into, err = time.Parse(time.RFC3339, *text); err != nil {
		return invalid(name, "%s %.40q must be like 2026-01-25T10:03:00.000-05:00", field, *text)
	}
	return nil
}

// payable ignores the dates unless expires is set.
func (p *preference) payable() bool {
	now := p.core.Now()
	return !p.Expires || !now.Before(p.opens) && (p.closes.IsZero() || now.Before(p.closes))
}
