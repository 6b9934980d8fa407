package lyra

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// dateFormat is always in UTC.
const dateFormat = "20060102150405"

// Form is what the buyer's browser must POST, in UTF-8. It works once, so the page that holds it must not be cached.
type Form struct {
	URL string
	// Fields are plain text: escape them once when writing HTML.
	Fields url.Values
}

// Form checks a payment, cleans its free text and signs it. The error is a *wire.FieldError for the first bad field.
func (a Account) Form(p Payment) (Form, error) {
	if err := a.Validate(); err != nil {
		return Form{}, err
	}
	w := &writer{prefix: prefix, fields: url.Values{}, currency: p.Amount.Currency()}
	w.set("version", "V2")
	w.set("site_id", a.SiteID)
	w.set("ctx_mode", a.mode())
	w.set("action_mode", "INTERACTIVE")
	w.date(p.Time)
	w.action(p, a.Brand)
	w.options(p)
	w.order(p.Order)
	w.putAll(p.Buyer.bindings())
	w.putAll(p.Shipping.bindings())
	w.page(p.Page)
	w.wayBack(p.Return)
	w.put("url_check", p.NotificationURL, webURL)
	if w.err != nil {
		return Form{}, w.err
	}
	w.fields.Set(signatureField, a.Sign(w.fields))
	return Form{a.origin(brands[a.Brand].formHost) + "/vads-payment/", w.fields}, nil
}

func (w *writer) date(now time.Time) {
	if year := now.UTC().Year(); year < 2000 || year > 2299 {
		w.fail("trans_date", "", "must be the present time")
	}
	w.set("trans_date", now.UTC().Format(dateFormat))
}

func (w *writer) charge(p Payment, brand Brand) {
	w.put("trans_id", string(p.TransID), transID)
	w.require("trans_id")
	if number, err := strconv.Atoi(string(p.TransID)); err == nil && number >= 900000 {
		w.fail("trans_id", string(p.TransID), "must not be from 900000 to 999999, which the gateway keeps for itself")
	}
	w.amount("amount", p.Amount, 1)
	w.require("amount")
	w.useCurrency("currency", p.Amount.Currency(), brand)
	w.set("currency", w.currency.Numeric())
	w.set("payment_config", w.paymentConfig(p))
	w.amount("tax_amount", p.Tax, 0)
	w.amount("shipping_amount", p.ShippingCost, 0)
	w.amount("insurance_amount", p.Insurance, 0)
	w.optionalNumber("capture_delay", p.Capture.DelayDays, 365)
	w.put("validation_mode", string(p.Capture.Validation), oneOf(ValidationAutomatic, ValidationManual))
	w.put("payment_option_code", p.OptionCode, optionCode)
	w.cart(p.Cart)
}

func (w *writer) options(p Payment) {
	w.list("payment_cards", p.Cards, word)
	var contracts []string
	for _, network := range slices.Sorted(maps.Keys(p.Contracts)) {
		contracts = append(contracts, w.checked("contracts", network, word)+"="+w.checked("contracts", p.Contracts[network], word))
	}
	w.set("contracts", strings.Join(contracts, ";"))
	w.put("threeds_mpi", p.ThreeDSPreference, oneOf("0", "1", "2"))
	w.put("contrib", p.Contrib, freeText(255))
}

func (w *writer) order(o Order) {
	w.putAll(o.bindings())
	for _, name := range slices.Sorted(maps.Keys(o.Extra)) {
		w.put("ext_info_"+w.checked("ext_info", name, extraName), o.Extra[name], freeText(255))
	}
}

func (w *writer) cart(products []Product) {
	if len(products) == 0 {
		return
	}
	w.set("nb_products", strconv.Itoa(len(products)))
	for i, p := range products {
		n := strconv.Itoa(i)
		w.put("product_label"+n, p.Label, productLabel)
		w.require("product_label" + n)
		w.amount("product_amount"+n, p.Amount, 0)
		w.require("product_amount" + n)
		w.number("product_qty"+n, int64(p.Quantity), 1, maxNumber)
		w.put("product_ref"+n, p.Ref, identifier(64))
		w.put("product_ext_id"+n, p.ExternalID, identifier(100))
		w.put("product_type"+n, p.Type, productType)
		w.productTax("product_vat"+n, p)
	}
}

func (w *writer) productTax(name string, p Product) {
	if p.TaxRate == (money.Rate{}) {
		w.amount(name, p.Tax, 0)
		return
	}
	if p.Tax.Minor() != 0 {
		w.fail(name, "", "must be an amount or a rate, not both")
	}
	// Only the point tells a rate from an amount.
	whole, fraction, _ := strings.Cut(p.TaxRate.String(), ".")
	w.set(name, whole+"."+cmp.Or(fraction, "0"))
}

func (w *writer) page(p Page) {
	w.put("language", p.Language, language)
	w.list("available_languages", p.Languages, language)
	w.put("shop_name", p.ShopName, freeText(127))
	w.put("shop_url", p.ShopURL, webURL)
	if p.Simplified {
		w.set("theme_config", "SIMPLIFIED_DISPLAY=true")
	}
}

func (w *writer) wayBack(r Return) {
	w.put("return_mode", string(r.Mode), oneOf(ReturnNone, ReturnGET, ReturnPOST))
	w.put("url_return", r.URL, webURL)
	w.put("url_success", r.SuccessURL, webURL)
	w.put("url_refused", r.RefusedURL, webURL)
	w.put("url_cancel", r.CancelURL, webURL)
	w.put("url_error", r.ErrorURL, webURL)
	w.optionalNumber("redirect_success_timeout", r.SuccessSeconds, 300)
	w.optionalNumber("redirect_error_timeout", r.ErrorSeconds, 300)
	w.put("redirect_success_message", r.SuccessMessage, freeText(255))
	w.put("redirect_error_message", r.ErrorMessage, freeText(255))
}
