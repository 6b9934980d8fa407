package payu

import (
	"bytes"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
)

// Response is what the buyer's browser brings to the response URL. It may never come, so use it only to show a
// page. The buyer can edit anything outside Signed, and any of it is zero where it was missing or odd.
type Response struct {
	Signed

	// OrderID (reference_pol) is PayU's number for the order. TransactionID is new for each attempt.
	OrderID       OrderID
	TransactionID TransactionID
	// StateName (lapTransactionState) is unsigned: decide on State.
	StateName string
	// DetailedState (polTransactionState) tells kinds of pending apart: 12 is PSE and 14 is cash.
	DetailedState int
	// ResponseCode (lapResponseCode) explains State. Several codes share one ResponseNumber.
	ResponseCode   ResponseCode
	ResponseNumber int
	// Message is a code or a sentence in Spanish.
	Message string
	// Risk is a decimal number as PayU wrote it.
	Risk string
	// ProcessingDate usually has no time of day. It is read as Bogotá time, which is unconfirmed.
	ProcessingDate time.Time

	Tax               money.Amount
	AdministrativeFee Fee

	Method Method
	// MethodTypeName (lapPaymentMethodType) is PayU's name for Method.Type, such as CREDIT_CARD.
	MethodTypeName string
	Installments   int
	// AuthorizationCode also comes with some declines.
	AuthorizationCode string
	// CUS is the network's trace number, which a PSE receipt must show. TrazabilityCode usually repeats it.
	CUS, TrazabilityCode string
	PSE                  PSE
	KhipuBank            string
	Visanet              Visanet

	Description             string
	Extra                   [3]string
	BuyerEmail              string
	Language, OrderLanguage string

	MerchantName, MerchantAddress, MerchantPhone, MerchantURL string

	// Raw has every field as it arrived, decoded.
	Raw url.Values
}

// Visanet holds the receipt details that Peru's Visanet adds to a response.
type Visanet struct{ ActionDescription, CardHolder, MaskedNumber, ProcessingTime, RequestNumber string }

// ParseResponse verifies and reads the query string of a response URL. It fails as [Account.ParseConfirmation] does.
func (a Account) ParseResponse(query []byte) (*Response, error) {
	m, err := a.verify(KindResponse, bytes.TrimPrefix(query, []byte("?")))
	if err != nil {
		return nil, err
	}
	return &Response{
		Signed:         m.signed,
		OrderID:        OrderID(m.int64("reference_pol")),
		TransactionID:  TransactionID(m.text("transactionId")),
		StateName:      m.text("lapTransactionState"),
		DetailedState:  m.int("polTransactionState"),
		ResponseCode:   ResponseCode(m.text("lapResponseCode")),
		ResponseNumber: m.int("polResponseCode"),
		Message:        m.text("message"),
		Risk:           m.text("risk"),
		ProcessingDate: m.time("processingDate"),
		Tax:            m.amount("TX_TAX"),
		AdministrativeFee: Fee{
			m.amount("TX_ADMINISTRATIVE_FEE"), m.amount("TX_TAX_ADMINISTRATIVE_FEE"), m.amount("TX_TAX_ADMINISTRATIVE_FEE_RETURN_BASE"),
		},
		Method:            Method{strings.ToUpper(m.text("lapPaymentMethod")), MethodType(m.int("polPaymentMethodType")), m.int("polPaymentMethod")},
		MethodTypeName:    m.text("lapPaymentMethodType"),
		Installments:      m.int("installmentsNumber"),
		AuthorizationCode: m.text("authorizationCode"),
		CUS:               m.text("cus"),
		TrazabilityCode:   m.text("trazabilityCode"),
		PSE:               PSE{m.text("pseBank"), m.text("pseCycle"), m.three("pseReference1", "pseReference2", "pseReference3")},
		KhipuBank:         m.text("khipuBank"),
		Visanet: Visanet{
			m.text("action_code_description"), m.text("cc_holder"), m.text("cc_number"), m.text("processing_date_time"), m.text("request_number"),
		},
		Description:     m.text("description"),
		Extra:           m.three("extra1", "extra2", "extra3"),
		BuyerEmail:      m.text("buyerEmail"),
		Language:        m.text("lng"),
		OrderLanguage:   m.text("orderLanguage"),
		MerchantName:    m.text("merchant_name"),
		MerchantAddress: m.text("merchant_address"),
		MerchantPhone:   m.text("telephone"),
		MerchantURL:     m.text("merchant_url"),
		Raw:             m.Values,
	}, nil
}
