package payu

import (
	"time"

	"github.com/recaudo/recaudo/money"
)

// Checkout is one sale on PayU's hosted page. Reference, Description and Amount are required.
//
// Names, addresses, phones and other free text are cleaned and cut to PayU's sizes. Identifiers are never changed:
// a bad one is an error. Only Reference, Amount, PaymentMethods, IINs and PSEBanks are signed; a buyer can edit the rest.
type Checkout struct {
	// Reference names the order: up to 255 bytes, without "~", which separates the signed values.
	Reference   string
	Description string
	// Amount includes tax. Cash methods take only whole amounts, and PayU's pages disagree on cents in COP.
	Amount money.Amount
	// Tax and TaxBase are always sent, because Colombian accounts assume 19% without them. Zero means exempt.
	Tax, TaxBase money.Amount

	Discount, AdditionalValue money.Amount
	AdministrativeFee         Fee
	// Airline is a code of up to 4 characters.
	Airline string
	// Extra is free text. Only the first three come back.
	Extra [4]string
	// VoucherExpiry ends a cash voucher, not the form. PayU allows 7 days (15 in Argentina).
	// It is written in Bogotá time, which is unconfirmed.
	VoucherExpiry time.Time

	// ResponseURL and ConfirmationURL override those in PayU's panel.
	ResponseURL, ConfirmationURL string

	// PaymentMethods limits the methods on offer. Hyphens add the instalments allowed: "VISA-1-3".
	PaymentMethods            []string
	SelectedPaymentMethod     string
	PaymentMethodsDescription string
	// IINs limits cards by their first 6 to 8 digits, and PSEBanks limits banks by their PSE codes.
	IINs, PSEBanks []string

	Buyer, Payer      Person
	Billing, Shipping Address
	Page              Page

	PartnerID, SourceURL string
}

// Person is the buyer or the payer.
type Person struct {
	FullName, Email                 string
	Phone, OfficePhone, MobilePhone string
	// DocumentType is a code such as CC, CE, NIT or DNI.
	DocumentType, Document string
}

// Address is a billing or shipping address.
type Address struct {
	Lines      [3]string
	City       string
	PostalCode string
	// State is an ISO 3166-2 code and Country an ISO 3166-1 code of two letters.
	State, Country string
}

// Page holds the options of PayU's page.
type Page struct {
	// Language is "es", "en" or "pt".
	Language string
	Template string

	DisplayShippingInformation bool
	DisplayBuyerComments       bool
	BuyerCommentsLabel         string
	CashOnDelivery             bool
	AdditionalDeliveryDays     int
}
