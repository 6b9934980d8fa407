package sim

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"
)

// Simulator is one gateway's hosted payment page.
type Simulator interface {
	// Profile is constant, and needs no lock.
	Profile() *Profile
	// Open checks a payment form. Its errors are of type *FormError.
	Open(form url.Values) (Session, error)
}

// Profile describes a simulated gateway.
type Profile struct {
	Gateway     Gateway
	Name        string
	Path        string // where payment forms go, as at the real gateway
	BackOffice  string // the path of the merchant's pages, if they are simulated
	AcceptsGET  bool   // whether a form may come as a query string
	Credentials []Fact
	Keys        []string // kept out of errors
	Cards       []CardHint
}

// PagePath is where a checkout's page is served.
func (p *Profile) PagePath(checkoutID string) string { return p.Path + "checkout/" + checkoutID }

// Fact is a named value to show.
type Fact struct{ Name, Value string }

// CardHint tells the buyer what to type to get an outcome.
type CardHint struct {
	Outcome Outcome
	Text    string
}

// Session is a buyer's visit to a payment page.
type Session interface {
	// View is the visit as it stands.
	View() View
	// Choose makes one try. It is not called once the view is Closed.
	Choose(Outcome)
}

// cardSession is a visit to a page that also has a card form.
type cardSession interface{ PayByCard(Card) }

// brandFilter is a visit to a page on which the shop chooses the card brands.
type brandFilter interface{ Accepts(Card) bool }

// ErrBrand reports a card of a brand that the shop's form leaves out.
var ErrBrand = fmt.Errorf("%w: the shop does not take this brand of card", ErrInvalid)

// Host gives a session its page.
func (c *Core) Host(s Session) { c.sessions[s.View().ID] = s }

// Checkout is a payment form that a gateway has accepted.
type Checkout struct {
	ID        string  `json:"id"`
	Gateway   Gateway `json:"gateway"`
	Reference string  `json:"reference"`
	Amount    int64   `json:"amount"`   // in minor units
	Currency  string  `json:"currency"` // ISO 4217 letters
}

// View is what a payment page shows.
type View struct {
	Checkout
	Description string
	Buyer       string
	Language    string
	Step        *Step // nil on a gateway's own payment page

	SavedCard  string    // the masked card that is used instead of a typed one
	NoCardForm bool      // the page takes no typed card
	Withheld   []Outcome // those that the shop's form rules out

	Outcome Outcome // of the last try; empty before the first
	Reason  string  // the gateway's code for a decline
	Closed  bool    // no further try is allowed
	Return  Return
}

// Choices lists the outcomes that the page offers.
func (v View) Choices() []Outcome {
	if v.Step != nil {
		return v.Step.Choices
	}
	return slices.DeleteFunc(slices.Clone(Outcomes), func(o Outcome) bool { return slices.Contains(v.Withheld, o) })
}

// Step is a page on which the buyer finishes a charge made through an API.
type Step struct {
	Kind     StepKind
	Entity   string    // the bank, card brand or cash network
	Code     string    // what the buyer quotes to pay
	Deadline time.Time // zero if there is none
	Choices  []Outcome
}

// StepKind says whose page a step imitates.
type StepKind string

// The kinds of step.
const (
	StepBank         StepKind = "bank"
	StepThreeDSecure StepKind = "3ds"
	StepVoucher      StepKind = "voucher"
)

// Outcome is how a try at paying ends.
type Outcome string

// The outcomes.
const (
	Approve Outcome = "approve"
	Decline Outcome = "decline"
	Pending Outcome = "pending"
	Abandon Outcome = "abandon"
)

// Outcomes lists them all.
var Outcomes = []Outcome{Approve, Decline, Pending, Abandon}

// Return is how the browser goes back to the shop.
type Return struct {
	Method string     // GET or POST; empty if the form named no URL
	URL    string     // for GET, with the fields already in its query
	Fields url.Values // nil if the gateway sends no data back
}

// ReturnByGET adds fields to whatever query the shop's URL has.
func ReturnByGET(target string, fields url.Values) Return {
	u, err := url.Parse(target)
	if err != nil || target == "" {
		return Return{Fields: fields}
	}
	if u.RawQuery != "" && len(fields) > 0 {
		u.RawQuery += "&"
	}
	u.RawQuery += fields.Encode()
	return Return{Method: http.MethodGet, URL: u.String(), Fields: fields}
}
