package payu

import (
	"cmp"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Confirmation is what PayU posts to the confirmation URL when an attempt or a refund ends. Nothing outside Signed
// is covered by the digest, and any of it is zero where it was missing or odd.
type Confirmation struct {
	Signed

	AccountID string
	// Test is the mark on the transaction, not the environment: the sandbox often says false.
	Test bool
	// OrderID (reference_pol) is PayU's number for the order. TransactionID is new for each attempt and refund.
	OrderID       OrderID
	TransactionID TransactionID
	// TransactionType, such as REFUND, is sent only if PayU enables it for the account.
	TransactionType TransactionType
	// ResponseCode (response_message_pol) explains State. Several codes share one ResponseNumber.
	ResponseCode   ResponseCode
	ResponseNumber int
	// RequestState is "A" for approved or "R" for rejected.
	RequestState string
	// Attempts counts deliveries of this confirmation, from 1.
	Attempts int
	// Risk and ExchangeRate are decimal numbers as PayU wrote them.
	Risk, ExchangeRate string

	// TransactionDate, OperationDate and ExpirationDate are read as Bogotá time, which is unconfirmed.
	TransactionDate, OperationDate, ExpirationDate time.Time
	// Date stays text because it uses a 12-hour clock without AM or PM.
	Date string

	Tax, AdditionalValue, Commission money.Amount
	AdministrativeFee                Fee
	// AdminFee is sent only if PayU enables it for the account.
	AdminFee money.Amount

	Method       Method
	Installments int
	Card         Card
	Bank         Bank
	// AuthorizationCode also comes with some declines.
	AuthorizationCode string
	// CUS is the network's trace number, which a PSE receipt must show.
	CUS string
	PSE PSE

	Description string
	Extra       [3]string

	BuyerEmail, Phone, OfficePhone, IP, CustomerNumber string
	BuyerNickname, SellerNickname                      string
	Billing, Shipping                                  Place
	AirlineCode, AntifraudMerchantID                   string

	// Raw has every field as it arrived, decoded.
	Raw url.Values
}

// Card is the card as a confirmation shows it.
type Card struct {
	Franchise, MaskedNumber, Holder string
	// Type, CREDIT or DEBIT, is sent only if PayU enables it for the account.
	Type string
}

// Bank holds what the bank said of a transaction.
type Bank struct {
	ID, TransactionID string
	// ErrorCode also comes with some approvals.
	ErrorCode, ErrorMessage        string
	ReferencedName, ReferencedCode string
	ACHAccount, ACHAccountType     string
}

// Place is an address as a confirmation shows it.
type Place struct{ Address, City, Country string }

// ParseConfirmation verifies and reads the body of a confirmation, whether a form or JSON, in UTF-8 or Latin-1.
//
// The error wraps, in this order: wire.ErrMalformed if the body cannot be read, lacks a signed field, or gives a
// signed field or the digest twice with different values; wire.ErrSignature if the digest is missing or wrong;
// wire.ErrAccount if the merchant is another. Test, AccountID and State are the caller's to judge.
func (a Account) ParseConfirmation(body []byte) (*Confirmation, error) {
	m, err := a.verify(KindConfirmation, body)
	if err != nil {
		return nil, err
	}
	return &Confirmation{
		Signed:          m.signed,
		AccountID:       m.text("account_id"),
		Test:            m.Get("test") == "1" || strings.EqualFold(m.Get("test"), "true"),
		OrderID:         OrderID(m.int64("reference_pol")),
		TransactionID:   TransactionID(m.text("transaction_id")),
		TransactionType: TransactionType(m.text("transaction_type")),
		ResponseCode:    ResponseCode(m.text("response_message_pol")),
		ResponseNumber:  m.int("response_code_pol"),
		RequestState:    m.text("payment_request_state"),
		Attempts:        m.int("attempts"),
		Risk:            m.text("risk"),
		ExchangeRate:    m.text("exchange_rate"),
		TransactionDate: m.time("transaction_date"),
		OperationDate:   m.time("operation_date"),
		ExpirationDate:  m.time("expiration_date"),
		Date:            m.text("date"),
		Tax:             m.amount("tax"),
		AdditionalValue: m.amount("additional_value"),
		Commission: optionalAmount(m.text("commision_pol"),
			cmp.Or(m.text("commision_pol_currency"), string(m.signed.Amount.Currency()))),
		AdministrativeFee: Fee{m.amount("administrative_fee"), m.amount("administrative_fee_tax"), m.amount("administrative_fee_base")},
		AdminFee:          m.amount("adminFee"),
		Method: Method{
			Name: strings.ToUpper(m.text("payment_method_name")),
			Type: MethodType(cmp.Or(m.int("payment_method_type"), m.int("payment_method_id"))),
			ID:   m.int("payment_method"),
		},
		Installments: m.int("installments_number"),
		Card:         Card{m.text("franchise"), m.text("cc_number"), m.text("cc_holder"), m.text("cardType")},
		Bank: Bank{
			ID:             m.text("bank_id"),
			TransactionID:  m.text("transaction_bank_id"),
			ErrorCode:      m.text("error_code_bank"),
			ErrorMessage:   m.text("error_message_bank"),
			ReferencedName: m.text("bank_referenced_name"),
			ReferencedCode: m.first("bank_referenced_code", "bank_reference_code"),
			ACHAccount:     m.text("account_number_ach"),
			ACHAccountType: m.text("account_type_ach"),
		},
		AuthorizationCode:   m.text("authorization_code"),
		CUS:                 m.text("cus"),
		PSE:                 PSE{m.text("pse_bank"), m.text("pseCycle"), m.three("pse_reference1", "pse_reference2", "pse_reference3")},
		Description:         m.text("description"),
		Extra:               m.three("extra1", "extra2", "extra3"),
		BuyerEmail:          m.text("email_buyer"),
		Phone:               m.text("phone"),
		OfficePhone:         m.text("office_phone"),
		IP:                  m.text("ip"),
		CustomerNumber:      m.text("customer_number"),
		BuyerNickname:       m.text("nickname_buyer"),
		SellerNickname:      m.text("nickname_seller"),
		Billing:             Place{m.text("billing_address"), m.text("billing_city"), m.text("billing_country")},
		Shipping:            Place{m.text("shipping_address"), m.text("shipping_city"), m.text("shipping_country")},
		AirlineCode:         m.text("airline_code"),
		AntifraudMerchantID: m.text("antifraudMerchantId"),
		Raw:                 m.Values,
	}, nil
}
