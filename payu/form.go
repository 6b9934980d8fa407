package payu

import (
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Form is what the buyer's browser must POST, in UTF-8 and outside any frame.
type Form struct {
	URL string
	// Fields are plain text: escape them once when writing HTML.
	Fields url.Values
}

var currencies = []money.Currency{
	money.ARS, money.BRL, money.CLP, money.COP, "CRC", "GTQ", "HNL", money.MXN, money.PEN, "SVC", money.USD,
}

// Form checks a sale and signs it. The error is a *wire.FieldError for the first bad field.
func (a Account) Form(c Checkout) (Form, error) {
	if err := a.Validate(); err != nil {
		return Form{}, err
	}
	w := &formWriter{currency: c.Amount.Currency(), fields: url.Values{
		"merchantId":         {a.MerchantID},
		"accountId":          {a.AccountID},
		"algorithmSignature": {a.algorithmField()},
		"test":               {"1"},
	}}
	if a.Live {
		w.set("test", "0")
	}
	w.sale(c)
	w.amounts(c)
	w.methods(c)
	w.person(c.Buyer, "buyer", 150, "telephone", "officeTelephone", "mobilePhone")
	w.person(c.Payer, "payer", 50, "payerPhone", "payerOfficePhone", "payerMobilePhone")
	w.address(c.Billing, "billing", "payerState", "zipCode")
	w.address(c.Shipping, "shipping", "shippingState", "payerShippingPostalCode")
	w.page(c.Page)
	if w.err != nil {
		return Form{}, w.err
	}
	signature, err := a.SignForm(w.fields)
	if err != nil {
		return Form{}, err
	}
	w.set("signature", signature)
	return Form{a.host("checkout") + "/ppp-web-gateway-payu/", w.fields}, nil
}

func (w *formWriter) sale(c Checkout) {
	w.reference("referenceCode", c.Reference)
	w.text("description", c.Description, 255)
	w.check(w.fields.Has("description"), "description", "", "is required")
	w.exact("airline", c.Airline, 4)
	for i, extra := range c.Extra {
		w.text("extra"+strconv.Itoa(i+1), extra, 255)
	}
	if !c.VoucherExpiry.IsZero() {
		w.exact("expirationDate", c.VoucherExpiry.In(bogota).Format(time.DateTime), len(time.DateTime))
	}
	w.url("responseUrl", c.ResponseURL)
	w.url("confirmationUrl", c.ConfirmationURL)
	w.url("sourceUrl", c.SourceURL)
	w.exact("partnerId", c.PartnerID, 255)
}

func (w *formWriter) amounts(c Checkout) {
	w.check(c.Amount.Minor() > 0, "amount", c.Amount.String(), "must be more than zero")
	w.checkCurrency("currency")
	w.set("currency", string(w.currency))
	w.amount("amount", c.Amount)
	w.set("tax", "0")
	w.set("taxReturnBase", "0")
	w.amount("tax", c.Tax)
	w.amount("taxReturnBase", c.TaxBase)
	w.check(c.Tax.Minor()+c.TaxBase.Minor() <= c.Amount.Minor(), "tax", c.Tax.String(), "plus taxReturnBase must not exceed amount")
	w.check(c.Tax.Minor() == 0 || c.TaxBase.Minor() > 0, "taxReturnBase", "", "is required when there is tax")
	w.amount("discount", c.Discount)
	w.amount("additionalValue", c.AdditionalValue)
	w.amount("administrativeFee", c.AdministrativeFee.Amount)
	w.amount("taxAdministrativeFee", c.AdministrativeFee.Tax)
	w.amount("taxAdministrativeFeeReturnBase", c.AdministrativeFee.TaxBase)
}

// These lists are signed where a confirmation has its state. Their rules keep any of them from spelling a state,
// which would make the form's signature a valid confirmation.
func (w *formWriter) methods(c Checkout) {
	w.list("paymentMethods", c.PaymentMethods, 255, isMethod, "must hold names such as VISA or VISA-1-3")
	w.list("iin", c.IINs, 2048, func(iin string) bool { return isNumber(iin) && len(iin) >= 6 && len(iin) <= 8 },
		"must hold numbers of 6 to 8 digits")
	w.list("pseBanks", c.PSEBanks, 255, func(code string) bool { return isNumber(code) && State(code).Name() == "" },
		"must hold PSE bank codes such as 1022")
	w.exact("selectedPaymentMethod", c.SelectedPaymentMethod, 255)
	w.text("paymentMethodsDescription", c.PaymentMethodsDescription, 255)
}

func (w *formWriter) person(p Person, role string, nameSize int, phone, officePhone, mobilePhone string) {
	w.text(role+"FullName", p.FullName, nameSize)
	w.check(p.Email == "" || isEmail(p.Email), role+"Email", p.Email, "must be an e-mail address")
	w.exact(role+"Email", p.Email, 255)
	w.exact(role+"DocumentType", p.DocumentType, 25)
	w.exact(role+"Document", p.Document, 25)
	w.text(phone, p.Phone, 20)
	w.text(officePhone, p.OfficePhone, 20)
	w.text(mobilePhone, p.MobilePhone, 20)
}

func (w *formWriter) address(a Address, role, state, postalCode string) {
	for i, suffix := range [...]string{"Address", "Address2", "Address3"} {
		w.text(role+suffix, a.Lines[i], 255)
	}
	w.text(role+"City", a.City, 50)
	w.check(a.Country == "" || len(a.Country) == 2 && madeOf(a.Country, letters), role+"Country", a.Country,
		"must be an ISO 3166 code of two letters")
	w.set(role+"Country", strings.ToUpper(a.Country))
	w.text(state, a.State, 40)
	w.text(postalCode, a.PostalCode, 20)
}

func (w *formWriter) page(p Page) {
	w.language("lng", p.Language)
	w.exact("template", p.Template, 255)
	w.flag("displayShippingInformation", p.DisplayShippingInformation)
	w.flag("displayBuyerComments", p.DisplayBuyerComments)
	w.text("buyerCommentsLabel", p.BuyerCommentsLabel, 255)
	w.flag("isCashOnDeliveryApply", p.CashOnDelivery)
	if days := p.AdditionalDeliveryDays; days != 0 {
		w.check(days > 0 && days <= 99999, "additionalDeliveryDays", strconv.Itoa(days), "must be from 0 to 99999")
		w.set("additionalDeliveryDays", strconv.Itoa(days))
	}
}
