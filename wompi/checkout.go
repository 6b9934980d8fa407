package wompi

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

const (
	minCents     = 1_500_00
	maxCents     = 1_000_000_000_000
	maxReference = 255
	expiryLayout = "2006-01-02T15:04:05.000Z"
)

var documentTypes = []string{"CC", "CE", "NIT", "PP", "TI", "DNI", "RG", "OTHER"}

// Checkout is one visit to Wompi's payment page. Reference and Amount are required.
type Checkout struct {
	// Reference must be new for each checkout. It can end up with several transactions, as the buyer may try again.
	Reference string
	// Amount is in whole Colombian pesos, and at least 1,500 without its taxes.
	Amount money.Amount
	// VAT and ConsumptionTax are included in Amount. They are not signed.
	VAT, ConsumptionTax money.Amount
	// ExpiresAt should be set: a URL cannot be revoked, and without it can be paid for ever.
	ExpiresAt time.Time
	// RedirectURL is where the buyer returns. Wompi's page is reported to answer 403 if it is a loopback address.
	RedirectURL string
	Customer    Customer

	_ extensible
}

// Customer fills in the page for the buyer, who can change it. What the page could not take is left out.
type Customer struct {
	Email, FullName string
	// Phone is sent only with its PhonePrefix, such as "+57".
	PhonePrefix, Phone string
	// Document is sent only with a DocumentType of CC, CE, NIT, PP, TI, DNI, RG or OTHER.
	DocumentType, Document string
}

// CheckoutURL returns the signed address to send the buyer to. It makes no call. Its error is a [*wire.FieldError].
func (a Account) CheckoutURL(c Checkout) (string, error) {
	if err := cmp.Or(a.checkPublicKey(), a.checkIntegritySecret(), checkReference(c.Reference), c.checkAmounts()); err != nil {
		return "", err
	}
	var expiry string
	if !c.ExpiresAt.IsZero() {
		expiry = c.ExpiresAt.UTC().Format(expiryLayout)
	}
	query := url.Values{}
	set := func(name, value string) {
		if value != "" {
			query.Set(name, value)
		}
	}
	set("public-key", a.PublicKey)
	set("currency", string(money.COP))
	set("amount-in-cents", cents(c.Amount))
	set("reference", c.Reference)
	set("expiration-time", expiry)
	set("signature:integrity", digest(checkoutValues(query)+a.IntegritySecret))
	set("redirect-url", c.RedirectURL)
	set("tax-in-cents:vat", cents(c.VAT))
	set("tax-in-cents:consumption", cents(c.ConsumptionTax))
	buyer := c.Customer
	set("customer-data:email", buyer.Email)
	set("customer-data:full-name", buyer.FullName)
	if buyer.Phone != "" && buyer.PhonePrefix != "" {
		set("customer-data:phone-number", buyer.Phone)
		set("customer-data:phone-number-prefix", buyer.PhonePrefix)
	}
	if buyer.Document != "" && slices.Contains(documentTypes, buyer.DocumentType) {
		set("customer-data:legal-id", buyer.Document)
		set("customer-data:legal-id-type", buyer.DocumentType)
	}
	return a.origin("checkout") + "/p/?" + query.Encode(), nil
}

// cents is empty for no amount.
func cents(amount money.Amount) string {
	if amount.Minor() == 0 {
		return ""
	}
	return strconv.FormatInt(amount.Minor(), 10)
}

func checkReference(reference string) error {
	if reference == "" || utf8.RuneCountInString(reference) > maxReference || !utf8.ValidString(reference) || strings.ContainsFunc(reference, unicode.IsControl) {
		return &wire.FieldError{Field: "reference", Value: reference, Rule: "must be 1 to 255 printable characters"}
	}
	return nil
}

// checkAmounts refuses what Wompi would refuse only once the buyer has filled in its page.
func (c Checkout) checkAmounts() error {
	refuse := func(field string, value money.Amount, rule string) error {
		return &wire.FieldError{Field: field, Value: value.String(), Rule: rule}
	}
	switch {
	case c.Amount.Currency() != money.COP:
		return refuse("currency", c.Amount, "must be COP at Wompi")
	case !c.Amount.Whole():
		return refuse("amount-in-cents", c.Amount, "must be whole pesos at Wompi")
	case c.Amount.Minor() > maxCents:
		return refuse("amount-in-cents", c.Amount, "must be at most 10,000,000,000 COP at Wompi")
	}
	net := c.Amount.Minor()
	for _, tax := range []money.Amount{c.VAT, c.ConsumptionTax} {
		if tax.Minor() != 0 && (tax.Currency() != money.COP || tax.Minor() < 0 || tax.Minor() > net) {
			return refuse("tax-in-cents", tax, "must be a part of the amount, in COP")
		}
		net -= tax.Minor()
	}
	if net < minCents {
		return refuse("amount-in-cents", c.Amount, "must be at least 1,500 COP before tax at Wompi")
	}
	return nil
}
