package payu

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// text is a member that clients send as a string, a number or a boolean.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	if data[0] == '"' || string(data) == "null" {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = text(data)
	return nil
}

func (t text) isTrue() bool { return t == "1" || strings.EqualFold(string(t), "true") }

// request has no tags because encoding/json matches names whatever their case.
type request struct {
	Command, Test text
	Merchant      struct{ APILogin, APIKey text }

	Transaction         transactionRequest
	Details             struct{ OrderID, ReferenceCode, TransactionID text }
	BankListInformation struct{ PaymentMethod, PaymentCountry text }

	CreditCardToken struct {
		cardRequest
		PayerID, IdentificationNumber, PaymentMethod text
	}
	RemoveCreditCardToken, CreditCardTokenInformation tokenFilter

	origin string // the sandbox's base URL
	path   string // of the API that was called
}

type transactionRequest struct {
	Type, PaymentMethod, PaymentCountry, ExpirationDate text
	ParentTransactionID, CreditCardTokenID              text
	Req3DSAuthentication, IPAddress, UserAgent          text

	Order struct {
		ID, AccountID, ReferenceCode, Description, Language, Signature, NotifyURL text

		AdditionalValues map[string]value
		Buyer            person
	}
	Payer                 payer
	CreditCard, DebitCard *cardRequest
	DigitalWallet         *struct{ Type, Message text }
	AdditionalValues      map[string]value
	ExtraParameters       map[string]text
}

type person struct{ FullName, EmailAddress, ContactPhone, DNINumber text }

type payer struct {
	person
	Birthdate      text
	BillingAddress struct{ Street1, City, State, PostalCode text }
}

type cardRequest struct{ Number, SecurityCode, ExpirationDate, Name, ProcessWithoutCVV2 text }

type value struct{ Value, Currency text }

// plain drops the zeros that some serializers put after the second decimal.
func (v value) plain() string {
	whole, decimals, _ := strings.Cut(string(v.Value), ".")
	if len(decimals) > 2 {
		return whole + "." + decimals[:2] + strings.TrimRight(decimals[2:], "0")
	}
	return string(v.Value)
}

func readRequest(body []byte) (*request, error) {
	var r request
	err := json.Unmarshal(body, &r)
	// PHP writes an empty object as [].
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Value == "array" && wrong.Field != "" {
		err = nil
	}
	if err != nil {
		return &request{}, refusal("Invalid request format")
	}
	return &r, nil
}

// refusal is the free text of a reply whose code is ERROR.
type refusal string

func (r refusal) Error() string { return string(r) }

func refusef(format string, args ...any) error { return refusal(fmt.Sprintf(format, args...)) }

func violation(property, message string) error {
	return refusef("property: %s, message: %s", property, message)
}

func need(property string, sent text) error {
	if sent == "" {
		return violation(property, "must not be null")
	}
	return nil
}

func invalid(property string, sent text, rule string) error {
	if sent == "" {
		return need(property, sent)
	}
	return violation(property, fmt.Sprintf("%.80q %s", sent, rule))
}
