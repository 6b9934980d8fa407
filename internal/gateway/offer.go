package gateway

import (
	"cmp"
	"slices"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// Offer is a direct method of an account.
type Offer struct {
	Method payment.Method
	// Action is what the buyer does next; empty for cards, which have none.
	Action payment.ActionType
	// Needs are what the gateway requires. Asks are what it lists too, but is not known to insist on.
	Needs, Asks []Need
	// DocumentTypes go with NeedDocument. States go with NeedAddress, where the gateway wants a code.
	DocumentTypes []string
	States        []State
	// Min and Max are zero where no limit is known.
	Min, Max   money.Amount
	WholeOnly  bool
	Refundable bool
	Currency   money.Currency
}

// Takes reports whether an amount is within the method's limits.
func (o Offer) Takes(amount money.Amount) bool {
	return amount.Currency() == o.Currency && (amount.Whole() || !o.WholeOnly) &&
		amount.Minor() >= o.Min.Minor() && (o.Max.Minor() == 0 || amount.Minor() <= o.Max.Minor())
}

// Need is a member of an attempt that a method requires.
type Need string

// The needs.
const (
	NeedCard       Need = "card"
	NeedSavedCard  Need = "saved_card"
	NeedBank       Need = "bank"
	NeedPerson     Need = "person"
	NeedDocument   Need = "document"
	NeedPhone      Need = "phone"
	NeedOTP        Need = "otp"
	NeedName       Need = "name"
	NeedEmail      Need = "email"
	NeedAddress    Need = "address" // street, city and state
	NeedPostalCode Need = "postal_code"
	NeedBirthdate  Need = "birthdate"
	NeedDevice     Need = "device" // IP address and user agent
)

// CountryNeeds are those that a country's tax rules impose.
var CountryNeeds = []Need{NeedAddress, NeedPostalCode, NeedBirthdate}

// State is a province, under the gateway's code for it.
type State struct{ Code, Name string }

// member is a part of a request, and what it holds.
type member struct{ name, value string }

// members is empty for a need that an adapter checks by itself, or that has a default.
func (n Need) members(buyer payment.Buyer, with Instrument) []member {
	switch address := buyer.Address; n {
	case NeedDocument:
		return []member{{"buyer.document", buyer.Document}}
	case NeedPhone:
		return []member{{"phone", cmp.Or(with.Phone, buyer.Phone)}}
	case NeedName:
		return []member{{"buyer.name", buyer.FullName()}}
	case NeedEmail:
		return []member{{"buyer.email", buyer.Email}}
	case NeedAddress:
		return []member{{"buyer.address.line1", address.Line1}, {"buyer.address.city", address.City}, {"buyer.address.state", address.State}}
	case NeedPostalCode:
		return []member{{"buyer.address.postal_code", address.PostalCode}}
	case NeedBirthdate:
		return []member{{"buyer.birthdate", buyer.Birthdate}}
	case NeedDevice:
		return []member{{"device.ip", with.Device.IP}, {"device.user_agent", with.Device.UserAgent}}
	}
	return nil
}

// Lacks names the first member that an attempt leaves out, of those needs that the method has; or it returns nil.
func (o Offer) Lacks(buyer payment.Buyer, with Instrument, among ...Need) error {
	for _, need := range o.Needs {
		for _, m := range need.members(buyer, with) {
			if slices.Contains(among, need) && Trim(m.value) == "" {
				return payment.Invalid(m.name, "is required by the gateway for %s", o.Method)
			}
		}
	}
	return nil
}
