package payments

import (
	"cmp"
	"errors"
	"fmt"
	"net/mail"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/money"
)

const (
	defaultLife = 24 * time.Hour
	maxLife     = 366 * 24 * time.Hour
)

// checkOrder completes an order with the account's defaults, and refuses what no gateway would take.
func checkOrder(order *payment.Order, account *gateway.Account, now time.Time) error {
	if order.ExpiresAt.IsZero() {
		order.ExpiresAt = now.Add(defaultLife)
	}
	order.ExpiresAt = order.ExpiresAt.UTC()
	order.Description = strings.TrimSpace(order.Description)
	order.ReturnURL = gateway.Trim(order.ReturnURL)
	order.Shipping.Phone = gateway.Plain(order.Shipping.Phone)
	order.Methods = slices.DeleteFunc(view.Each(order.Methods, gateway.Trim), func(method string) bool { return method == "" })
	switch {
	case strings.TrimSpace(order.Reference) == "" || strings.ContainsFunc(order.Reference, unicode.IsControl):
		return payment.Invalid("reference", "must be text without control characters")
	case !order.ExpiresAt.After(now):
		return payment.Invalid("expires_at", "is in the past")
	case order.ExpiresAt.Sub(now) > maxLife:
		return payment.Invalid("expires_at", "must be within a year")
	}
	if order.ReturnURL != "" {
		if _, err := gateway.WebURL("return_url", order.ReturnURL); err != nil {
			return err
		}
	}
	return cmp.Or(checkOptions(order, account), checkTax(order, account), checkBuyer(&order.Buyer, now), checkAddress("shipping.address", &order.Shipping.Address))
}

func checkOptions(order *payment.Order, account *gateway.Account) error {
	for _, option := range []struct {
		field string
		used  bool
		needs gateway.Capability
	}{
		{"payment_methods", len(order.Methods) > 0, gateway.CanLimitMethods}, {"capture_delay_days", order.CaptureDelay != nil, gateway.CanDelayCapture},
		{"installment_plan", order.Plan != nil, gateway.CanPlan}, {"save_card", order.SaveCard, gateway.CanSaveOnPage},
		{"account", order.Terms != nil, gateway.CanSubscribe},
	} {
		if !option.used {
			continue
		}
		if lack, lacks := errors.AsType[*payment.Error](account.Need(option.needs)); lacks {
			lack.Field = option.field
			return lack
		}
	}
	return nil
}

func checkTax(order *payment.Order, account *gateway.Account) error {
	if order.Tax == nil && account.TaxRate != nil {
		tax, base := money.IncludedTax(order.Amount, *account.TaxRate)
		order.Tax = &payment.Tax{Amount: tax, Base: base}
	}
	switch tax := order.Tax; {
	case tax == nil && account.AssumesTax:
		return payment.Invalid("tax", `is required, since %s would assume 19%%: give {"rate": "19"}, or {"rate": "0"} if exempt, or set the account's tax_rate`, account.Title)
	case tax != nil && tax.Amount.Minor()+tax.Base.Minor() > order.Amount.Minor():
		return payment.Invalid("tax", "is included in the amount, so its amount plus its base cannot exceed %s", order.Amount)
	}
	return nil
}

func checkBuyer(buyer *payment.Buyer, now time.Time) error {
	buyer.Email = gateway.Trim(buyer.Email)
	buyer.Phone = gateway.Plain(buyer.Phone)
	buyer.Document = gateway.Plain(buyer.Document)
	buyer.DocumentType = strings.ToUpper(gateway.Plain(buyer.DocumentType))
	if parsed, err := mail.ParseAddress(buyer.Email); buyer.Email != "" && (err != nil || parsed.Address != buyer.Email) {
		return payment.Invalid("buyer.email", "must be an e-mail address such as ana@example.com")
	}
	buyer.Birthdate = gateway.Plain(buyer.Birthdate)
	if born, err := time.Parse(time.DateOnly, buyer.Birthdate); buyer.Birthdate != "" && (err != nil || born.Year() < 1900 || born.After(now)) {
		return payment.Invalid("buyer.birthdate", "must be a past date such as 1990-12-31")
	}
	return checkAddress("buyer.address", &buyer.Address)
}

var countryCode = regexp.MustCompile(`^([A-Z]{2})?$`)

func checkAddress(field string, address *payment.Address) error {
	address.PostalCode = gateway.Plain(address.PostalCode)
	address.Country = strings.ToUpper(gateway.Trim(address.Country))
	if !countryCode.MatchString(address.Country) {
		return payment.Invalid(field+".country", "must be an ISO 3166 code of two letters, such as CO")
	}
	return nil
}

var notAlphanumeric = regexp.MustCompile(`[^A-Za-z0-9]+`)

// newGatewayReference keeps what every gateway accepts of a reference, and makes it unique.
func newGatewayReference(reference string) string {
	const maxStem, suffixLength = 32, 8
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(reference))
	stem := notAlphanumeric.ReplaceAllString(unaccented, "-")
	// A letter, since a hyphen between groups of digits is how card numbers are often written.
	stem = strings.Trim(fmt.Sprintf("%.*s", maxStem, gateway.BreakLongNumbers(stem, "x")), "-")
	return strings.TrimPrefix(stem+"-", "-") + strings.ToUpper(ids.Random(suffixLength))
}
