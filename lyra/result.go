package lyra

import (
	"net/url"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Result is a verified notification or browser return. Any field may be missing, empty or odd, and is then zero.
// A retry is rebuilt with a new hash and signature, so recognise repeats by UUID and Status.
type Result struct {
	Transaction
	// Parts lists the transactions of a payment split over several cards, cancelled ones too. A buyer can forge
	// it, so decide on the Result's own Status.
	Parts []Transaction

	SiteID string
	Live   bool
	// Source and Hash are only in notifications.
	Source Source
	Hash   string

	// TransDate is the form's time and CreationDate the transaction's.
	TransDate, CreationDate time.Time
	Occurrence              Occurrence
	// ResultCode is 00 done, 05 refused, 17 cancelled by the buyer, 30 bad form or 96 fault. Decide on Status.
	ResultCode string
	// PaymentError is Lyra's reason for a failure: 149 means that the payment window lapsed.
	PaymentError int
	// PaymentSource is the channel: EC for e-commerce.
	PaymentSource string

	// EffectiveAmount is what is settled: the sum after a conversion or an edit, or one instalment.
	EffectiveAmount money.Amount
	// AuthorisedAmount is the part approved under StatusPartiallyAuthorised.
	AuthorisedAmount             money.Amount
	Tax, ShippingCost, Insurance money.Amount
	// ChangeRate is a decimal number as Lyra wrote it, sent only after a conversion.
	ChangeRate string
	// OptionCode, when it is a number, counts the instalments (cuotas) that the issuer finances.
	OptionCode string

	// SubscriptionID names the subscription that was made or charged.
	SubscriptionID string
	// RecurrenceStatus is CREATED, NOT_CREATED or ABANDONED. A retry lacks it.
	RecurrenceStatus string
	// RecurrenceNumber counts a subscription's charges from 1.
	RecurrenceNumber int
	// TokenPreviouslyRegistered means that the card was already saved, so Token may not be the one asked for.
	TokenPreviouslyRegistered bool

	ThreeDS ThreeDS
	// LiabilityShift (vads_warranty_result) is YES, NO or UNKNOWN.
	LiabilityShift string
	// RiskControls maps each check that ran to OK, WARNING or ERROR. RiskActions lists what the rules then did.
	RiskControls map[string]string
	RiskActions  []string
	// IPCountry (vads_pays_ip) is the country of the buyer's IP address.
	IPCountry string

	// The rest repeats the form.
	Order                                          Order
	Buyer                                          Buyer
	Shipping                                       Shipping
	Validation                                     Validation
	Version, ActionMode, PageAction, PaymentConfig string
	Language, Contrib                              string

	// Raw has every field as it arrived, decoded. Only those that begin with vads_ are signed.
	Raw url.Values
}

// Transaction is a charge, a refund or a card check.
type Transaction struct {
	// TransID is the form's, or one that the gateway made. Lyra ignores its case.
	TransID TransID
	// UUID names the transaction. An abandoned form has none.
	UUID UUID
	// SequenceNumber counts tries on one form, or instalments, from 1. It is 0 for a split payment as a whole.
	SequenceNumber int
	Status         Status
	Operation      Operation
	// Amount repeats the form: compare it with the order. For a refund it is the sum refunded.
	Amount money.Amount
	// ExtraResult is the verdict of the risk checks or, with ResultCode 30, the form's error code.
	ExtraResult string

	// PresentationDate is when capture is planned.
	PresentationDate time.Time
	CaptureDelayDays int

	Card          Card
	Authorisation Authorisation
	// ExternalID is the transaction's id at a wallet or other outside provider.
	ExternalID string
	// Token (vads_identifier) names a saved card, and TokenStatus says whether it was created or updated.
	Token, TokenStatus string
}

// Paid reports whether the transaction is a charge approved in full. A refund or a card check never is, whatever
// its status.
func (t Transaction) Paid() bool {
	return t.Status.Class() == ClassPaid && (t.Operation == OperationDebit || t.Operation == "")
}

// Card is the means of payment.
type Card struct {
	// Brand is MULTI for a split payment.
	Brand, MaskedNumber     string
	ExpiryMonth, ExpiryYear int
	Country                 string

	BankCode, BankName, BankProduct string
	// Brands lists those of a co-branded card, and BrandChosenByBuyer says whether the buyer picked among them.
	Brands             []string
	BrandChosenByBuyer bool
}

// Authorisation is the acquirer's answer.
type Authorisation struct {
	// Mode is FULL, or MARK when only the card was checked.
	Mode   string
	Number string
	// Result is the acquirer's own code: 00 approved, 51 no funds, and so on.
	Result                                   string
	Certificate, Contract, Network, Terminal string
}

// ThreeDS is the outcome of 3-D Secure.
type ThreeDS struct {
	// Enrolled is Y, N or U.
	Enrolled string
	// Status is Y passed, N failed, U impossible or A attempted.
	Status string
	// AuthType is CHALLENGE or FRICTIONLESS.
	AuthType                      string
	ECI, XID, CAVV, CAVVAlgorithm string
	SignatureValid                bool
	ErrorCode, ExitStatus         string
}
