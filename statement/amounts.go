package statement

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/money"
)

// Concept is a part of a movement.
type Concept string

// The concepts. Gross is positive for money that comes to the merchant. The rest are deductions: positive when taken,
// and negative when given back.
const (
	Gross       Concept = "gross"
	Fee         Concept = "fee"
	FeeTax      Concept = "fee_tax"
	ReteFuente  Concept = "retefuente"
	ReteICA     Concept = "reteica"
	ReteIVA     Concept = "reteiva"
	Impoconsumo Concept = "impoconsumo"
	// OtherTax is withheld under another name, or under none.
	OtherTax Concept = "other_tax"
	Other    Concept = "other"
)

var concepts = [...]Concept{Gross, Fee, FeeTax, ReteFuente, ReteICA, ReteIVA, Impoconsumo, OtherTax, Other}

// Concepts lists them all, Gross first. More may be added.
func Concepts() []Concept { return slices.Clone(concepts[:]) }

// IsWithheld reports a tax that the gateway pays in the merchant's name.
func (c Concept) IsWithheld() bool { return c != Gross && c != Fee && c != FeeTax && c != Other }

// place counts a concept that it does not know as Other.
func (c Concept) place() int {
	if i := slices.Index(concepts[:], c); i >= 0 {
		return i
	}
	return len(concepts) - 1
}

type perConcept [len(concepts)]int64

// Amounts has a sum for each concept, in one currency. They are comparable with ==.
type Amounts struct {
	currency money.Currency
	minor    perConcept
}

// Currency is empty until something is added.
func (a Amounts) Currency() money.Currency { return a.currency }

// Of is the sum of one concept.
func (a Amounts) Of(concept Concept) money.Amount {
	return money.New(a.minor[concept.place()], a.currency)
}

// Add adds to one concept. The caller keeps to one currency.
func (a *Amounts) Add(concept Concept, amount money.Amount) {
	if a.currency == "" {
		a.currency = amount.Currency()
	}
	a.minor[concept.place()] += amount.Minor()
}

// Subtract is the opposite of Add.
func (a *Amounts) Subtract(concept Concept, amount money.Amount) {
	a.Add(concept, money.New(-amount.Minor(), amount.Currency()))
}

func (a Amounts) Plus(b Amounts) Amounts {
	a.currency = cmp.Or(a.currency, b.currency)
	for i, minor := range b.minor {
		a.minor[i] += minor
	}
	return a
}
func (a Amounts) Minus(b Amounts) Amounts {
	for i := range b.minor {
		b.minor[i] = -b.minor[i]
	}
	return a.Plus(b)
}

// Net is the gross less every deduction.
func (a Amounts) Net() money.Amount {
	net := a.minor[0]
	for _, deducted := range a.minor[1:] {
		net -= deducted
	}
	return money.New(net, a.currency)
}

// MarshalText writes the currency, and the minor units of each concept that is not zero: "COP gross=2000000 fee=290000".
func (a Amounts) MarshalText() ([]byte, error) {
	text := append(make([]byte, 0, 96), a.currency...)
	for i, minor := range a.minor {
		if minor != 0 {
			text = fmt.Appendf(text, " %s=%d", concepts[i], minor)
		}
	}
	return text, nil
}

// UnmarshalText reads what MarshalText writes.
func (a *Amounts) UnmarshalText(text []byte) (err error) {
	currency, sums, _ := strings.Cut(string(text), " ")
	*a = Amounts{currency: money.Currency(currency)}
	for sum := range strings.FieldsSeq(sums) {
		concept, digits, _ := strings.Cut(sum, "=")
		minor, badNumber := strconv.ParseInt(digits, 10, 64)
		if badNumber != nil {
			return fmt.Errorf("statement: %q is no concept with its minor units", sum)
		}
		a.minor[Concept(concept).place()] += minor
	}
	return nil
}
