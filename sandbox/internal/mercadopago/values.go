package mercadopago

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

type object = map[string]any

// text is a member that clients send as a string or as a number.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	if isNumber := data[0] == '-' || data[0] >= '0' && data[0] <= '9'; isNumber {
		*t = text(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(t))
}

// cents is an amount in hundredths, which the API writes as a number in major units.
type cents int64

var decimal = regexp.MustCompile(`^(\d{1,12})(?:\.(\d{1,2}))?$`)

// parseAmount takes a JSON number that is exact in the seller's currency.
func (s *seller) parseAmount(raw json.RawMessage) (cents, bool) {
	parts := decimal.FindStringSubmatch(string(raw))
	if parts == nil || s.wholeAmounts && parts[2] != "" {
		return 0, false
	}
	n, err := strconv.ParseInt(parts[1]+(parts[2] + "00")[:2], 10, 64)
	return cents(n), err == nil
}

func isAbsent(raw json.RawMessage) bool { return len(raw) == 0 || string(raw) == "null" }

func (s *seller) amountRule() string {
	if s.wholeAmounts {
		return "must be a integer" // the API's own grammar
	}
	return "must be a number with at most 2 decimals"
}

// MarshalJSON drops trailing zeros, as the API does.
func (c cents) MarshalJSON() ([]byte, error) {
	figure := fmt.Sprintf("%d.%02d", c/100, c%100)
	return []byte(strings.TrimSuffix(strings.TrimRight(figure, "0"), ".")), nil
}

// apiZone is the offset of the API's times in every country.
var apiZone = time.FixedZone("", -4*60*60)

// stamp is null for the zero time.
func stamp(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t.In(apiZone).Format("2006-01-02T15:04:05.000-07:00")
}

func orNull(s string) any {
	if s == "" {
		return nil
	}
	return s
}

// page cuts one page out of a list.
func page[T any](all []T, offset, limit int) []T {
	rest := all[min(offset, len(all)):]
	return rest[:min(limit, len(rest))]
}

func digits(id int64) string { return strconv.FormatInt(id, 10) }

func formatUUID(hex string) string {
	return hex[:8] + "-" + hex[8:12] + "-4" + hex[13:16] + "-a" + hex[17:20] + "-" + hex[20:32]
}
