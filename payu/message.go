package payu

import (
	"crypto/subtle"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Signed is all that the digest of a response or a confirmation covers.
type Signed struct {
	MerchantID string
	// Reference is the form's. Several attempts, and even several orders, may share it.
	Reference string
	// Amount is exact in a confirmation. A response signs it only to the nearest tenth.
	Amount money.Amount
	// State may be one that this package has no constant for.
	State State
}

// Method says how the buyer paid.
type Method struct {
	// Name is a brand or network such as VISA, PSE or EFECTY, in upper case.
	Name string
	Type MethodType
	// ID is PayU's internal number, which varies for one and the same Name.
	ID int
}

// PSE holds the details of a Colombian bank debit.
type PSE struct {
	Bank, Cycle string
	// References are usually the payer's IP address, document type and document number.
	References [3]string
}

// Fee is a travel agency's administrative fee, with its tax and that tax's base.
type Fee struct{ Amount, Tax, TaxBase money.Amount }

// bogota is presumed, not confirmed: PayU's dates name no zone. Colombia has no daylight saving.
var bogota = time.FixedZone("-05", -5*60*60)

// message is a verified message. Its readers give the zero value for a field that is odd.
type message struct {
	url.Values
	signed Signed
}

func (a Account) verify(kind Kind, raw []byte) (message, error) {
	fields, err := wire.ParseFields(raw)
	if err != nil {
		return message{}, err
	}
	names := &layouts[kind]
	want, err := a.sign(kind, fields)
	if err != nil {
		return message{}, err
	}
	got, err := single(fields, names.digest)
	switch {
	case err != nil:
		return message{}, err
	case got == "":
		return message{}, fmt.Errorf("%w: %s is missing", wire.ErrSignature, names.digest)
	case subtle.ConstantTimeCompare([]byte(strings.ToLower(got)), []byte(want)) != 1:
		return message{}, fmt.Errorf("%w: %s is not this account's %s digest", wire.ErrSignature, names.digest, a.Algorithm)
	case fields.Get(names.merchant) != a.MerchantID:
		return message{}, fmt.Errorf("%w: %s is %.12q", wire.ErrAccount, names.merchant, fields.Get(names.merchant))
	}
	amount, err := parseAmount(fields.Get(names.amount), fields.Get(names.currency))
	if err != nil {
		return message{}, fmt.Errorf("%w: %s: %w", wire.ErrMalformed, names.amount, err)
	}
	return message{fields, Signed{a.MerchantID, fields.Get(names.reference), amount, State(fields.Get(names.state))}}, nil
}

func parseAmount(number, code string) (money.Amount, error) {
	currency, err := money.ParseCurrency(code)
	if err != nil {
		return money.Amount{}, err
	}
	return money.ParseNumber(number, currency)
}

// text reads the word "null", which PayU writes for some absent values, as empty.
func (m message) text(name string) string {
	if value := m.Get(name); value != "null" {
		return value
	}
	return ""
}

// first reads a field that has two spellings.
func (m message) first(name, other string) string {
	if value := m.text(name); value != "" {
		return value
	}
	return m.text(other)
}

func (m message) three(first, second, third string) [3]string {
	return [3]string{m.text(first), m.text(second), m.text(third)}
}

func (m message) amount(name string) money.Amount {
	return optionalAmount(m.text(name), string(m.signed.Amount.Currency()))
}

func optionalAmount(number, currency string) money.Amount {
	// Building an error for each empty field would cost more than the rest of the parse.
	if number == "" {
		return money.Amount{}
	}
	amount, _ := parseAmount(number, currency)
	return amount
}

func (m message) int64(name string) int64 { return unsigned(m.Get(name), 64) }

func (m message) int(name string) int { return int(unsigned(m.Get(name), 32)) }

func unsigned(text string, bits int) int64 {
	if !isNumber(text) {
		return 0
	}
	number, err := strconv.ParseInt(text, 10, bits)
	if err != nil {
		return 0
	}
	return number
}

func (m message) time(name string) time.Time {
	text, format := m.text(name), time.DateTime
	switch {
	case text == "":
		return time.Time{}
	case len(text) == len(time.DateOnly):
		format = time.DateOnly
	}
	parsed, _ := time.ParseInLocation(format, text, bogota)
	return parsed
}
