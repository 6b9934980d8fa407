package payu

import (
	"cmp"
	"context"
	"net/url"
	"strings"
	"time"
)

const (
	orderPath  = "transaction.order."
	extrasPath = "transaction.extraParameters."
)

// Pay makes one attempt. A decline is an Outcome and not an error; for a pending one see [Outcome.NextStep].
// Besides what [Charge.Validate] checks, a bad reference, URL, language or identifier is a *wire.FieldError.
func (c Client) Pay(ctx context.Context, charge Charge) (*Outcome, error) {
	if err := charge.Validate(); err != nil {
		return nil, err
	}
	method, w := charge.method(), newRequest()
	w.order(charge)
	if w.err != nil {
		return nil, w.err
	}
	signature, err := c.Account.signCharge(charge)
	if err != nil {
		return nil, err
	}
	w.set(orderPath+"signature", signature)
	w.set(orderPath+"accountId", c.Account.AccountID)
	w.transaction(charge, method)
	w.people(charge, method)
	if method.Flow.isCard() {
		w.card(charge, method)
		w.threeDS(charge)
	} else {
		w.bankOrWallet(charge, method)
	}
	// In Colombia, the sandbox declines what is not a card if it is marked as a test.
	unmarked := method.Country == "CO" && !method.Flow.isCard()
	return c.submit(ctx, command{unmarked: unmarked, secrets: []string{charge.card().digits(), charge.GooglePayToken}}, w)
}

func (c Client) submit(ctx context.Context, cmd command, w *requestWriter) (*Outcome, error) {
	cmd.name = "SUBMIT_TRANSACTION"
	reply, err := c.call(ctx, cmd, w)
	if err != nil {
		return nil, err
	}
	return knownOutcome(reply.get("transactionResponse"))
}

func (a Account) signCharge(c Charge) (string, error) {
	if err := a.Validate(); err != nil {
		return "", err
	}
	if a.Algorithm == HMACSHA256 {
		a.Algorithm = MD5
	}
	return a.SignForm(url.Values{
		"merchantId": {a.MerchantID}, "referenceCode": {c.Reference}, "amount": {amountText(c.Amount)}, "currency": {string(c.Amount.Currency())},
	})
}

func (w *requestWriter) order(c Charge) {
	language := cmp.Or(c.Language, "es")
	w.language("language", language)
	w.set(orderPath+"language", language)
	w.reference(orderPath+"referenceCode", c.Reference)
	w.text(orderPath+"description", cmp.Or(strings.TrimSpace(c.Description), c.Reference), 255)
	w.url(orderPath+"notifyUrl", c.NotifyURL)
	w.currency = c.Amount.Currency()
	w.value(orderPath+"additionalValues.TX_VALUE", c.Amount)
	w.value(orderPath+"additionalValues.TX_TAX", c.Tax)
	w.value(orderPath+"additionalValues.TX_TAX_RETURN_BASE", c.TaxBase)
}

func (w *requestWriter) transaction(c Charge, method MethodInfo) {
	kind := TypeSale
	if c.AuthorizeOnly {
		kind = TypeAuthorization
	}
	w.set("transaction.type", string(kind))
	w.set("transaction.paymentMethod", method.Name)
	w.set("transaction.paymentCountry", method.Country)
	w.exact("transaction.deviceSessionId", c.Device.SessionID, 255)
	w.text("transaction.ipAddress", c.Device.IP, 39)
	w.text("transaction.cookie", c.Device.Cookie, 255)
	w.text("transaction.userAgent", c.Device.UserAgent, 1024)
	w.url(extrasPath+"RESPONSE_URL", c.ResponseURL)
	if method.Flow == FlowVoucher && !c.ExpiresAt.IsZero() {
		w.set("transaction.expirationDate", c.ExpiresAt.UTC().Format("2006-01-02T15:04:05"))
	}
}

func (w *requestWriter) people(c Charge, method MethodInfo) {
	if plan, ok := walletPhones[method.Name]; ok {
		c.Payer.Phone = plan.national(c.Payer)
		c.Buyer.Phone = cmp.Or(plan.national(c.Buyer), c.Buyer.Phone)
	}
	w.contact(orderPath+"buyer.", c.Buyer)
	w.contact("transaction.payer.", c.Payer)
	w.text("transaction.payer.dniType", c.Payer.documentType(), 25)
	if !c.PayerBirthdate.IsZero() {
		w.set("transaction.payer.birthdate", c.PayerBirthdate.Format(time.DateOnly))
	}
	if method.Flow == FlowQR && method.Country == "BR" {
		w.text(orderPath+"buyer.dniType", c.Buyer.documentType(), 25)
	}
	if c.Shipping != (Address{}) {
		w.text(orderPath+"buyer.shippingAddress.phone", without(c.Buyer.Phone, "+-.()"), 20)
	}
	w.place(orderPath+"buyer.shippingAddress.", c.Shipping, 20)
	w.place(orderPath+"shippingAddress.", c.Shipping, 8)
	w.place("transaction.payer.billingAddress.", c.Billing, 20)
}

func (w *requestWriter) contact(path string, p Person) {
	w.text(path+"fullName", p.FullName, 150)
	w.exact(path+"emailAddress", strings.TrimSpace(p.Email), 255)
	w.text(path+"contactPhone", cmp.Or(p.Phone, p.MobilePhone, p.OfficePhone), 20)
	w.exact(path+"dniNumber", p.document(), 20)
	if p.documentType() == "CNPJ" {
		w.set(path+"cnpj", without(p.Document, "./-"))
	}
}

func (w *requestWriter) place(path string, a Address, postalCodeSize int) {
	w.text(path+"street1", a.Lines[0], 100)
	w.text(path+"street2", a.Lines[1]+" "+a.Lines[2], 100)
	w.text(path+"city", a.City, 50)
	w.text(path+"state", a.State, 40)
	w.exact(path+"country", strings.ToUpper(a.Country), 2)
	w.text(path+"postalCode", a.PostalCode, postalCodeSize)
}

func (w *requestWriter) card(c Charge, method MethodInfo) {
	card, path := c.card(), "transaction.creditCard."
	w.typed.put(extrasPath+"INSTALLMENTS_NUMBER", c.installments())
	switch {
	case c.GooglePayToken != "":
		w.set("transaction.digitalWallet.type", "GOOGLE_PAY")
		w.set("transaction.digitalWallet.message", c.GooglePayToken)
		card.Holder = cmp.Or(card.Holder, c.Payer.FullName)
	case c.Token != "":
		w.exact("transaction.creditCardTokenId", c.Token, 255)
		if card.SecurityCode == "" {
			w.typed.put(path+"processWithoutCvv2", true)
		}
	case method.Flow == FlowDebitCard:
		path = "transaction.debitCard."
	}
	w.cardMembers(path, card)
	w.set(path+"securityCode", card.SecurityCode)
}

func (w *requestWriter) cardMembers(path string, card CardDetails) {
	w.set(path+"number", card.digits())
	w.text(path+"name", card.Holder, 255)
	if card.ExpiryYear != 0 {
		w.set(path+"expirationDate", card.expiry())
	}
}

func (w *requestWriter) threeDS(c Charge) {
	if c.ThreeDS != nil {
		w.check(!*c.ThreeDS || c.ResponseURL != "", extrasPath+"RESPONSE_URL", "", "is required for 3-D Secure")
		w.typed.put("transaction.req3DSAuthentication", *c.ThreeDS)
	}
	if result := c.ExternalThreeDS; result != (ExternalThreeDS{}) {
		const path = "transaction.threeDomainSecure."
		w.typed.put(path+"embedded", false)
		w.set(path+"eci", result.ECI)
		w.set(path+"cavv", result.CAVV)
		w.set(path+"xid", result.XID)
		w.set(path+"directoryServerTransactionId", result.DirectoryServerTransactionID)
	}
}

func (w *requestWriter) bankOrWallet(c Charge, method MethodInfo) {
	switch method.Name {
	case methodPSE:
		userType := "N"
		if c.Company {
			userType = "J"
		}
		w.set(extrasPath+"FINANCIAL_INSTITUTION_CODE", c.Bank)
		w.set(extrasPath+"USER_TYPE", userType)
		w.text(extrasPath+"PSE_REFERENCE1", c.Device.IP, 39)
		w.set(extrasPath+"PSE_REFERENCE2", c.Payer.documentType())
		w.set(extrasPath+"PSE_REFERENCE3", c.Payer.document())
	case methodKhipu:
		w.exact(extrasPath+"FINANCIAL_INSTITUTION_CODE", c.Bank, 255)
		w.text(extrasPath+"FINANCIAL_INSTITUTION_NAME", c.BankName, 255)
	case methodYape:
		w.set(extrasPath+"OTP", c.OTP)
	}
}
