package sim

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Card is what a buyer typed into the card form. Simulators keep only a masked number.
type Card struct {
	Number, Holder, CVV string
	Month, Year         int
}

var (
	cardNumber = regexp.MustCompile(`^\d{13,19}$`)
	cardExpiry = regexp.MustCompile(`^(0?[1-9]|1[0-2]) ?/? ?(?:20)?(\d\d)$`)
	cardCVV    = regexp.MustCompile(`^\d{3,4}$`)
)

// ParseCard reads the card form through get. It names the first input that is wrong, if any.
func ParseCard(get func(input string) string) (card Card, wrong string) {
	card = Card{
		Number: strings.NewReplacer(" ", "", "-", "").Replace(get("number")),
		Holder: strings.TrimSpace(get("holder")),
		CVV:    strings.TrimSpace(get("cvv")),
	}
	expiry := cardExpiry.FindStringSubmatch(strings.TrimSpace(get("expiry")))
	switch {
	case !IsCardNumber(card.Number):
		return Card{}, "number"
	case card.Holder == "":
		return Card{}, "holder"
	case expiry == nil:
		return Card{}, "expiry"
	case !cardCVV.MatchString(card.CVV):
		return Card{}, "cvv"
	}
	card.Month, _ = strconv.Atoi(expiry[1])
	card.Year, _ = strconv.Atoi("20" + expiry[2])
	return card, ""
}

// IsCardNumber reports whether text has a card's length and check digit.
func IsCardNumber(text string) bool { return cardNumber.MatchString(text) && passesLuhn(text) }

// Expired reports whether the card's last month is over.
func (c Card) Expired(now time.Time) bool {
	return !now.Before(time.Date(c.Year, time.Month(c.Month+1), 1, 0, 0, 0, 0, time.UTC))
}

// Brand guesses the network from the first digits, in the spelling that the gateways share.
func (c Card) Brand() string {
	switch {
	case c.Number[0] == '4':
		return "VISA"
	case c.Number[:2] == "34" || c.Number[:2] == "37":
		return "AMEX"
	case c.Number[0] == '3':
		return "DINERS"
	}
	return "MASTERCARD"
}

func passesLuhn(number string) bool {
	sum := 0
	for i := range len(number) {
		digit := int(number[len(number)-1-i] - '0')
		if i%2 == 1 {
			digit = digit*2%10 + digit/5
		}
		sum += digit
	}
	return sum%10 == 0
}
