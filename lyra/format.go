package lyra

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// format turns a value that is not empty into the text to send, or else gives the rule that it breaks.
type format func(value string) (text, rule string)

func freeText(size int) format {
	return func(value string) (string, string) { return clean(value, size), "" }
}

func satisfying(valid func(string) bool, rule string) format {
	return func(value string) (string, string) {
		switch {
		case LooksLikeCard(value):
			return "", "must not look like a card number (13 or more digits from a 3, 4 or 5)"
		case !valid(value):
			return "", rule
		}
		return value, ""
	}
}

func matching(pattern, rule string) format {
	return satisfying(regexp.MustCompile("^(?:"+pattern+")$").MatchString, rule)
}

func identifier(size int) format {
	return satisfying(func(value string) bool { return clean(value, size) == value },
		fmt.Sprintf(`must be at most %d bytes of UTF-8, without "<", ">", control characters or stray spaces`, size))
}

func oneOf[T ~string](allowed ...T) format {
	return satisfying(func(value string) bool { return slices.Contains(allowed, T(value)) }, fmt.Sprintf("must be one of %v", allowed))
}

var (
	urlFormat   = regexp.MustCompile(`^https?://[^/?#@:<>\pZ\pC][^/?#@<>\pZ\pC]*([/?#][^<>\pZ\pC]*)?$`)
	emailFormat = regexp.MustCompile(`^[^@\s]+@[^@\s]+$`)

	webURL = satisfying(func(value string) bool {
		_, err := url.Parse(value)
		return err == nil && urlFormat.MatchString(value) && clean(value, 1024) == value
	}, `must be an http or https URL of at most 1024 bytes, without credentials, spaces, "<" or ">"`)
	email = satisfying(func(value string) bool { return emailFormat.MatchString(value) && clean(value, 127) == value },
		"must be an e-mail address of at most 127 bytes")

	orderID     = matching(`[A-Za-z0-9_-]{1,64}`, `must be at most 64 letters, digits, "-" or "_"`)
	word        = matching(`[A-Za-z0-9_-]{1,64}`, `must hold names of letters, digits, "-" or "_"`)
	extraName   = matching(`\w{1,64}`, `must have names of at most 64 letters, digits or "_"`)
	optionCode  = matching(`[A-Za-z0-9]{1,5}`, "must be at most 5 letters or digits")
	transID     = matching(`[A-Za-z0-9]{6}`, "must be 6 letters or digits")
	countryCode = matching(`[A-Za-z]{2}`, "must be an ISO 3166 code of two letters")

	language      = oneOf("de", "en", "es", "fr", "it", "ja", "nl", "pl", "pt", "ru", "sv", "tr", "zh")
	shippingType  = oneOf("RECLAIM_IN_SHOP", "RELAY_POINT", "RECLAIM_IN_STATION", "PACKAGE_DELIVERY_COMPANY", "ETICKET")
	shippingSpeed = oneOf("STANDARD", "EXPRESS", "PRIORITY")
	shippingDelay = oneOf("INFERIOR_EQUALS", "SUPERIOR", "IMMEDIATE", "ALWAYS")
	productType   = oneOf("FOOD_AND_GROCERY", "AUTOMOTIVE", "ENTERTAINMENT", "HOME_AND_GARDEN", "HOME_APPLIANCE",
		"AUCTION_AND_GROUP_BUYING", "FLOWERS_AND_GIFTS", "COMPUTER_AND_SOFTWARE", "HEALTH_AND_BEAUTY", "SERVICE_FOR_INDIVIDUAL",
		"SERVICE_FOR_BUSINESS", "SPORTS", "CLOTHING_AND_ACCESSORIES", "TRAVEL", "HOME_AUDIO_PHOTO_VIDEO", "TELEPHONY")
)

var (
	referenceFormat = regexp.MustCompile(`^[^<>\pZ\pC]+$`)
	bareCardNumber  = regexp.MustCompile(`^[0-9]{13,19}$`)
)

// reference is for ids that the gateway may have made, which hold long runs of digits by chance.
func reference(value string) (text, rule string) {
	if len(value) > 50 || !utf8.ValidString(value) || !referenceFormat.MatchString(value) || bareCardNumber.MatchString(value) {
		return "", `must be 1 to 50 bytes without spaces, "<" or ">", and not a card number`
	}
	return value, ""
}

func country(value string) (text, rule string) {
	text, rule = countryCode(value)
	return strings.ToUpper(text), rule
}

// Lyra's SDK bars these characters from labels only.
var barredFromLabels = strings.NewReplacer(`"`, " ", "+", " ", "-", " ")

func productLabel(value string) (text, rule string) {
	return clean(barredFromLabels.Replace(value), 255), ""
}
