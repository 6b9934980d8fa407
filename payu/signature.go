package payu

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Kind is one of the three signed messages. Each writes the amount in its own way.
type Kind uint8

// The kinds of signed message.
const (
	// KindForm signs the amount exactly as the form spells it.
	KindForm Kind = iota
	// KindResponse signs the amount rounded half to even, with one decimal.
	KindResponse
	// KindConfirmation signs the exact amount with two decimals, or one if the second is 0.
	KindConfirmation
)

// layout names the fields that a kind signs, and the one that carries the digest. A form has no state.
type layout struct{ merchant, reference, amount, currency, state, digest string }

var layouts = [...]layout{
	KindForm:         {"merchantId", "referenceCode", "amount", "currency", "", "signature"},
	KindResponse:     {"merchantId", "referenceCode", "TX_VALUE", "currency", "transactionState", "signature"},
	KindConfirmation: {"merchant_id", "reference_sale", "value", "currency", "state_pol", "sign"},
}

// signedExtras follow the currency in a form's signature. Blank ones leave no slot.
var signedExtras = [...]string{"paymentMethods", "iin", "pseBanks"}

// SignedText returns the exact text that is hashed for these fields. It begins with apiKey: to show it to someone,
// pass a mask in place of the key. Errors wrap [wire.ErrMalformed].
func SignedText(kind Kind, apiKey string, fields url.Values) (string, error) {
	if kind > KindConfirmation {
		return "", fmt.Errorf("%w: unknown kind %d", wire.ErrMalformed, kind)
	}
	names := &layouts[kind]
	parts := append(make([]string, 0, 8), apiKey)
	for _, name := range [...]string{names.merchant, names.reference, names.amount, names.currency, names.state} {
		if name == "" {
			continue
		}
		value, err := single(fields, name)
		switch {
		case err != nil:
		case value == "":
			err = fmt.Errorf("%w: %s is missing", wire.ErrMalformed, name)
		case name == names.amount && kind != KindForm:
			value, err = signedAmount(kind, value)
		}
		if err != nil {
			return "", err
		}
		parts = append(parts, value)
	}
	if kind == KindForm {
		for _, name := range signedExtras {
			value, err := single(fields, name)
			if err != nil {
				return "", err
			}
			if strings.TrimSpace(value) != "" {
				parts = append(parts, value)
			}
		}
	}
	return strings.Join(parts, "~"), nil
}

// single reads a field that may be repeated only with the same value.
func single(fields url.Values, name string) (string, error) {
	first := fields.Get(name)
	for _, value := range fields[name] {
		if value != first {
			return "", fmt.Errorf("%w: %s is given twice with different values", wire.ErrMalformed, name)
		}
	}
	return first, nil
}

func signedAmount(kind Kind, text string) (string, error) {
	// PayU signs hundredths whatever the currency, so any currency with two decimals serves to count them.
	amount, err := money.ParseNumber(text, money.USD)
	if err != nil {
		return "", fmt.Errorf("%w: %s must be a number with at most two decimals", wire.ErrMalformed, layouts[kind].amount)
	}
	tenths, last := amount.Minor()/10, amount.Minor()%10
	if kind == KindResponse && (last > 5 || last == 5 && tenths%2 == 1) {
		tenths++
	}
	signed := strconv.AppendInt(make([]byte, 0, 24), tenths/10, 10)
	signed = append(signed, '.', byte('0'+tenths%10))
	if kind == KindConfirmation && last != 0 {
		signed = append(signed, byte('0'+last))
	}
	return string(signed), nil
}

// SignForm returns the value of "signature" for a form's fields. [Account.Form] has already set it.
func (a Account) SignForm(fields url.Values) (string, error) { return a.sign(KindForm, fields) }

// SignResponse returns the value of "signature" that PayU would put in a response URL. It is for your own tests.
func (a Account) SignResponse(fields url.Values) (string, error) { return a.sign(KindResponse, fields) }

// SignConfirmation returns the value of "sign" that PayU would put in a confirmation. It is for your own tests.
func (a Account) SignConfirmation(fields url.Values) (string, error) {
	return a.sign(KindConfirmation, fields)
}

func (a Account) sign(kind Kind, fields url.Values) (string, error) {
	if err := a.canSign(); err != nil {
		return "", err
	}
	text, err := SignedText(kind, a.APIKey, fields)
	if err != nil {
		return "", err
	}
	return a.digest(text), nil
}
