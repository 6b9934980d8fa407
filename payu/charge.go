package payu

import (
	"cmp"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Charge is one attempt to pay through the API. Country, Method, Reference and Amount are required. Empty members
// are not sent, and free text is cleaned and cut to PayU's sizes.
type Charge struct {
	// Country and Method name a row of [Methods]. For a token or Google Pay, Method is the card's brand.
	Country, Method string
	// Reference names the order: up to 255 bytes, without "~".
	Reference string
	// Description defaults to Reference.
	Description string
	// Language is "es", "en" or "pt". Empty means "es".
	Language string
	// NotifyURL gets the confirmation. The buyer returns to ResponseURL from a bank or from 3-D Secure.
	NotifyURL, ResponseURL string

	// Amount includes tax.
	Amount money.Amount
	// Tax and TaxBase are always sent, because Colombian accounts assume 19% without them. Zero means exempt.
	Tax, TaxBase money.Amount
	// AuthorizeOnly reserves the amount on a card until [Client.Capture] or [Client.Void].
	AuthorizeOnly bool

	// Payer holds the document for PSE and the phone for Nequi and Yape, written as people type them.
	Buyer, Payer      Person
	Billing, Shipping Address
	Device            Device
	// PayerBirthdate is required in Mexico, as is the billing address's postal code. Only its date is sent.
	PayerBirthdate time.Time

	// Card is the whole card. With Token it gives only a security code and an expiry, and with GooglePayToken
	// only the holder.
	Card *CardDetails
	// Token is a saved card's [Token.ID]. Charging it without a security code needs PayU's permission.
	Token string
	// GooglePayToken is the token from Google, as text.
	GooglePayToken string
	// Installments is for cards. Zero means one.
	Installments int
	// ThreeDS asks PayU to run or skip 3-D Secure. Nil leaves it to PayU.
	ThreeDS         *bool
	ExternalThreeDS ExternalThreeDS

	// Bank is the bank's code for PSE and Khipu. Khipu also needs BankName.
	Bank, BankName string
	// Company marks a PSE payer as a legal entity.
	Company bool
	// OTP is the approval code from the Yape app.
	OTP string
	// ExpiresAt ends a voucher. PayU allows 7 days (15 in Argentina). It is written in UTC, as PayU's examples imply.
	ExpiresAt time.Time

	_ extensible
}

// Device describes the buyer's browser to PayU's fraud checks.
type Device struct {
	// SessionID comes from [NewDeviceSessionID].
	SessionID             string
	IP, Cookie, UserAgent string
}

// ExternalThreeDS is the result of 3-D Secure from your own provider. ECI and XID go together.
type ExternalThreeDS struct{ ECI, CAVV, XID, DirectoryServerTransactionID string }

// method finds the charge's row, which is zero if there is none.
func (c Charge) method() MethodInfo {
	for _, method := range Methods(c.Country) {
		if strings.EqualFold(method.Name, c.Method) {
			return method
		}
	}
	return MethodInfo{}
}

func (c Charge) card() CardDetails { return *cmp.Or(c.Card, &CardDetails{}) }

func (c Charge) installments() int { return cmp.Or(c.Installments, 1) }

func (p Person) documentType() string { return strings.ToUpper(strings.TrimSpace(p.DocumentType)) }

// document drops the points and spaces that group a document's digits.
func (p Person) document() string { return without(p.Document, ".") }

// mobilePlan is the shape of a country's mobile numbers.
type mobilePlan struct {
	callingCode, firstDigit string
	length                  int
	rule                    string
}

var walletPhones = map[string]mobilePlan{
	methodNequi: {"57", "3", 10, "must be a Colombian mobile number: 10 digits that start with 3"},
	methodYape:  {"51", "9", 9, "must be a Peruvian mobile number: 9 digits that start with 9"},
}

// national gives the person's mobile number as bare national digits, or "" if there is none.
func (plan mobilePlan) national(p Person) string {
	for _, typed := range [...]string{p.Phone, p.MobilePhone} {
		number := without(typed, "-.()")
		for _, prefix := range [...]string{"", plan.callingCode, "+" + plan.callingCode, "00" + plan.callingCode} {
			rest, ok := strings.CutPrefix(number, prefix)
			if ok && len(rest) == plan.length && isNumber(rest) && strings.HasPrefix(rest, plan.firstDigit) {
				return rest
			}
		}
	}
	return ""
}
