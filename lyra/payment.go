package lyra

import (
	"time"

	"github.com/recaudo/recaudo/money"
)

// Payment is one form. Time is required, and so are TransID and Amount if the Action pays.
//
// Names, addresses, phones and other free text are cleaned and cut to Lyra's sizes, and digits that resemble a card
// number are broken up with a space. Identifiers, e-mail addresses and URLs are never changed: a bad or card-like one
// is an error. Free text that sorts after vads_site_id, such as vads_user_info, is left out on purpose.
type Payment struct {
	// Action is a plain payment unless set.
	Action Action
	// TransID should come from NewTransID, after everything that the buyer types is fixed.
	TransID TransID
	// Time must be about now, so build the form when the buyer is sent to it. It is written in UTC.
	Time time.Time
	// Amount is the total. Tax, ShippingCost and Insurance are parts of it.
	Amount                       money.Amount
	Tax, ShippingCost, Insurance money.Amount

	// Token names a saved card. For an action that saves a new one it is optional: your own name for the card, which
	// must be unused and must not be 32 letters and digits, like those that the gateway makes.
	Token string
	// Installments and Schedule are two ways to collect Amount in parts. Set at most one.
	Installments Installments
	Schedule     []ScheduledAmount
	// Subscription is for the actions that subscribe.
	Subscription Subscription

	Order    Order
	Buyer    Buyer
	Shipping Shipping
	Cart     []Product
	Capture  Capture
	Page     Page
	Return   Return

	// NotificationURL overrides the end-of-payment rule's URL. A resend from the Back Office ignores it, so set the
	// rules too. Like the return URLs, it must not contain "+".
	NotificationURL string

	// Cards limits the means of payment: VISA, MASTERCARD, AMEX, DINERS, PAGOEFECTIVO and so on.
	Cards []string
	// Contracts picks the acquirer's contract for a network.
	Contracts map[string]string
	// OptionCode is a payment option of up to 5 letters or digits.
	OptionCode string
	// ThreeDSPreference is vads_threeds_mpi: "0", "1", or "2" to ask for no challenge.
	ThreeDSPreference string
	// Contrib names your software in the Back Office.
	Contrib string
}

// Order describes what is bought.
type Order struct {
	// ID is up to 64 letters, digits, "-" or "_". Lyra does not require it to be unique.
	ID string
	// Description is printed on the receipt.
	Description string
	Info        [3]string
	// Extra is your own text (vads_ext_info_*), which comes back in replies. Names are letters, digits and "_".
	Extra map[string]string
}

// Capture says when the money is taken. The zero value leaves it to the shop's settings.
type Capture struct {
	// DelayDays is from 0 to 365. A delay that outlasts the authorisation gives StatusWaitingAuthorisation.
	DelayDays  *int
	Validation Validation
}

// Validation says whether the merchant must approve a payment before it is captured.
type Validation string

// The validation modes.
const (
	ValidationAutomatic Validation = "0"
	ValidationManual    Validation = "1"
)

// Page holds the options of the payment page.
type Page struct {
	// Language and Languages are among de, en, es, fr, it, ja, nl, pl, pt, ru, sv, tr and zh.
	Language  string
	Languages []string
	// ShopName and ShopURL override what the page shows.
	ShopName, ShopURL string
	// Simplified asks for the plain layout that suits small screens.
	Simplified bool
}

// Return says how the buyer comes back. Its URLs must be your own and hold no text from the buyer.
type Return struct {
	// Mode must be set for the browser to bring any data.
	Mode ReturnMode
	// URL stands in for any of the other four, and is used when the 10-minute payment window lapses.
	URL                                         string
	SuccessURL, RefusedURL, CancelURL, ErrorURL string
	// SuccessSeconds and ErrorSeconds, from 0 to 300, send the buyer back without a click.
	// Setting ErrorSeconds turns off further tries on the same form.
	SuccessSeconds, ErrorSeconds *int
	SuccessMessage, ErrorMessage string
}

// ReturnMode is the way that the browser brings the result back.
type ReturnMode string

// The return modes. A GET puts the buyer's details in access logs; a POST is cross-site and so lacks most cookies.
const (
	ReturnNone ReturnMode = "NONE"
	ReturnGET  ReturnMode = "GET"
	ReturnPOST ReturnMode = "POST"
)

// Product is a line of the cart. Label, Amount and Quantity are required, and Lyra's guide wants Ref and Type too.
type Product struct {
	Label string
	// Amount is the price of one unit. For PayPal, the lines, tax, shipping and insurance must add up to the total.
	Amount   money.Amount
	Quantity int
	// Ref is your own reference and ExternalID a bar code or the like.
	Ref, ExternalID string
	// Type is one of Lyra's categories, such as FOOD_AND_GROCERY or TRAVEL. The error for another lists them all.
	Type string
	// Tax and TaxRate are two ways to give the line's tax. Set at most one.
	Tax     money.Amount
	TaxRate money.Rate
}
