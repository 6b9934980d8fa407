package statement

import "time"

// Kind is what a movement does.
type Kind string

// The kinds. One that is undone, such as a chargeback that was won, comes again with the opposite sign.
const (
	Sale       Kind = "sale"
	Refund     Kind = "refund"
	Chargeback Kind = "chargeback"
	// Payout sends the bank a part of the balance, and names no sales.
	Payout Kind = "payout"
	// Withdrawal takes out money that its own movements already show as paid out, into a wallet.
	Withdrawal Kind = "withdrawal"
	// Hold freezes money, or frees it.
	Hold Kind = "hold"
	// Adjustment is anything else. It has no gross, only deductions.
	Adjustment Kind = "adjustment"
)

// OnlyMoves reports a kind whose gross is neither earned nor lost, but goes from one of the merchant's pockets to another.
func (k Kind) OnlyMoves() bool { return k == Payout || k == Withdrawal || k == Hold }

// Movement is one change to the merchant's balance at the gateway.
type Movement struct {
	// Line is where it begins in its file.
	Line int
	// ID is the gateway's id for the movement itself. Not every layout has one.
	ID   string
	Kind Kind
	At   time.Time
	// Transaction and Reference are usually those of the sale, also on its refunds. Either may be empty.
	Transaction, Reference string
	// Method is the way of paying, in the gateway's words and in lower case.
	Method  string
	Amounts Amounts
	// PaidOutOn is the day on which its net became the merchant's to spend, if the file says.
	PaidOutOn Day

	_ extensible
}

// Day is a date, written as 2026-04-27. Days sort as text.
type Day string

// DayOf is the date of a time in its own zone, and empty for the zero time.
func DayOf(at time.Time) Day {
	if at.IsZero() {
		return ""
	}
	return Day(at.Format(time.DateOnly))
}

// Period is a span of time in which a file has every sale. It is zero if the file shows none.
type Period struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
}

func midnightOf(at time.Time) time.Time {
	return time.Date(at.Year(), at.Month(), at.Day(), 0, 0, 0, 0, at.Location())
}
