package payu

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// Validate checks the rules of the charge's method without calling PayU. Addresses, device data and contact
// details are left for PayU to judge, and a withdrawn method passes.
//
// The error is a *wire.FieldError whose Field is paymentMethod, type, TX_VALUE, TX_TAX, creditCard.number,
// creditCard.expirationDate, creditCard.securityCode, creditCard.name, INSTALLMENTS_NUMBER,
// FINANCIAL_INSTITUTION_CODE, payer.contactPhone, payer.dniType, payer.dniNumber or OTP.
func (c Charge) Validate() error {
	w := &formWriter{fields: url.Values{}, currency: c.Amount.Currency()}
	method := c.method()
	rules, served := CountryRules(c.Country)
	w.check(served, "paymentMethod", c.Method, "needs a country that PayU serves: AR, BR, CL, CO, MX, PA or PE")
	w.check(!strings.EqualFold(c.Method, "GOOGLE_PAY"), "paymentMethod", c.Method, "must be the brand of the card in Google Pay")
	w.check(method.Name != "", "paymentMethod", c.Method, "must be one of PayU's methods in "+strings.ToUpper(c.Country))
	w.checkTotal(c, method, w.currency == rules.Currency)
	w.checkTax(c)
	if method.Flow.isCard() {
		w.check(!c.AuthorizeOnly || rules.TwoStep, "type", "", "cannot be an authorization alone in "+method.Country)
		w.checkCardSource(c, method)
		w.checkInstallments(c, method)
	} else {
		w.check(!c.AuthorizeOnly, "type", "", "can be an authorization alone only for cards")
		w.check(c.installments() == 1, "INSTALLMENTS_NUMBER", strconv.Itoa(c.Installments), "must be 1 except for cards")
		w.checkBankOrWallet(c, method)
	}
	return w.err
}

// checkTotal leaves the limits in a foreign currency to PayU, which knows the exchange rate.
func (w *formWriter) checkTotal(c Charge, method MethodInfo, local bool) {
	minor, shown, suffix := c.Amount.Minor(), c.Amount.String(), " for "+method.Name
	w.check(minor > 0, "TX_VALUE", shown, "must be more than zero")
	w.checkCurrency("TX_VALUE")
	w.amount("TX_VALUE", c.Amount)
	if local {
		w.check(!method.WholeOnly || c.Amount.Whole(), "TX_VALUE", shown, "must be a whole amount, without cents,"+suffix)
		w.check(minor >= method.Min.Minor(), "TX_VALUE", shown, "must be at least "+method.Min.String()+suffix)
		w.check(method.Max.Minor() == 0 || minor <= method.Max.Minor(), "TX_VALUE", shown, "must be at most "+method.Max.String()+suffix)
	}
}

func (w *formWriter) checkTax(c Charge) {
	w.amount("TX_TAX", c.Tax)
	w.amount("TX_TAX", c.TaxBase)
	w.check(c.Tax.Minor()+c.TaxBase.Minor() <= c.Amount.Minor(), "TX_TAX", c.Tax.String(), "plus its base must not exceed the total")
	w.check(c.Tax.Minor() == 0 || c.TaxBase.Minor() > 0, "TX_TAX", c.Tax.String(), "needs a tax base")
}

func (w *formWriter) checkCardSource(c Charge, method MethodInfo) {
	card := c.card()
	given := slices.DeleteFunc([]string{card.Number, c.Token, c.GooglePayToken}, func(source string) bool { return source == "" })
	w.check(len(given) == 1, "creditCard.number", "", "or a saved card or a Google Pay token is required, and only one of them")
	switch {
	case c.GooglePayToken != "":
		w.check(strings.HasPrefix(method.Name, "VISA") || strings.HasPrefix(method.Name, "MASTERCARD"),
			"paymentMethod", c.Method, "must be VISA or MASTERCARD for Google Pay")
		w.check(cmp.Or(card.Holder, c.Payer.FullName) != "", "creditCard.name", "", "is required")
	case c.Token == "":
		w.checkCard(card, method.Name)
	}
	if code := card.SecurityCode; code != "" || card.Number != "" {
		w.check(isNumber(code) && len(code) >= 3 && len(code) <= 4, "creditCard.securityCode", "", "must be 3 or 4 digits")
	}
}

func (w *formWriter) checkInstallments(c Charge, method MethodInfo) {
	const field = "INSTALLMENTS_NUMBER"
	count, shown := c.installments(), strconv.Itoa(c.Installments)
	if method.Name == methodCodensa {
		w.check(count >= 1 && count <= 12 || slices.Contains([]int{18, 24, 36, 48}, count), field, shown,
			"must be 1 to 12, 18, 24, 36 or 48 for CODENSA")
	}
	w.check(count >= 1 && count <= 99, field, shown, "must be from 1 to 99")
	w.check(count == 1 || !c.AuthorizeOnly || method.Country != "CL", field, shown, "must be 1 for an authorization alone in CL")
}

var colombianDocuments = []string{"CC", "CE", "NIT", "TI", "PP", "IDC", "CEL", "RC", "DE"}

func (w *formWriter) checkBankOrWallet(c Charge, method MethodInfo) {
	const bankField = "FINANCIAL_INSTITUTION_CODE"
	if plan, ok := walletPhones[method.Name]; ok {
		w.check(plan.national(c.Payer) != "", "payer.contactPhone", cmp.Or(c.Payer.Phone, c.Payer.MobilePhone), plan.rule)
	}
	switch method.Name {
	case methodPSE:
		w.check(isNumber(c.Bank) && c.Bank != promptBank, bankField, c.Bank, "must be the code of a bank in PSE's list")
		w.check(slices.Contains(colombianDocuments, c.Payer.documentType()), "payer.dniType", c.Payer.DocumentType,
			"must be one of "+strings.Join(colombianDocuments, ", ")+" for PSE")
		document := c.Payer.document()
		w.check(madeOf(document, letters+digits+"-") && len(document) <= 20, "payer.dniNumber", c.Payer.Document,
			"must be 1 to 20 letters or digits for PSE")
	case methodKhipu:
		w.check(c.Bank != "" && c.BankName != "", bankField, c.Bank, "and the bank's name are required for KHIPU")
	case methodYape:
		w.check(isNumber(c.OTP) && len(c.OTP) == 6, "OTP", "", "must be the 6 digits that the Yape app shows")
	}
}
