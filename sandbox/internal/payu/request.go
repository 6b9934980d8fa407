package payu

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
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
	Command, Test, Language text
	PaymentMethod           text // the one whose availability is asked
	Merchant                struct{ APILogin, APIKey text }

	Transaction         transactionRequest
	Details             struct{ OrderID, ReferenceCode, TransactionID text }
	BankListInformation struct{ PaymentMethod, PaymentCountry text }

	CreditCardToken struct {
		cardRequest
		PayerID, IdentificationNumber, PaymentMethod text
	}
	RemoveCreditCardToken, CreditCardTokenInformation tokenFilter

	origin      string // the sandbox's base URL
	path        string // of the API that was called
	answerInXML bool
}

type transactionRequest struct {
	Type, PaymentMethod, PaymentCountry, ExpirationDate text
	ParentTransactionID, CreditCardTokenID              text
	Req3DSAuthentication                                text
	IPAddress, UserAgent, DeviceSessionID               text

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

func readRequest(received *http.Request, body []byte) (*request, error) {
	inXML := isXML(received, body)
	r, err := decode(body, inXML)
	r.origin = sim.Origin(received)
	r.path = received.URL.Path
	r.answerInXML = inXML && !strings.Contains(received.Header.Get("Accept"), "json")
	return r, err
}

const errFormat = refusal("Invalid request format")

// decode gives an empty request with an error.
func decode(body []byte, inXML bool) (*request, error) {
	if inXML {
		translated, err := xmlToJSON(body)
		if err != nil {
			return &request{}, errFormat
		}
		body = translated
	}
	var r request
	err := json.Unmarshal(body, &r)
	wrong, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	// PHP writes an empty object as [].
	if isPHPObject := isWrongType && wrong.Value == "array" && wrong.Field != ""; err != nil && !isPHPObject {
		return &request{}, errFormat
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

// allOf names every violation in one error, as PayU's validator does.
func allOf(violations ...error) error {
	var messages []string
	for _, err := range violations {
		if err != nil {
			messages = append(messages, err.Error())
		}
	}
	if len(messages) == 0 {
		return nil
	}
	return refusal(strings.Join(messages, " "))
}

func fits(property string, sent text, size int) error {
	if utf8.RuneCountInString(string(sent)) > size {
		return violation(property, fmt.Sprintf("size must be between 0 and %d", size))
	}
	return nil
}
