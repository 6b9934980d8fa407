package rehearse

import (
	"encoding/json"
	"net/url"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// redacted stands for a text that a report leaves out. A number becomes 0.
const redacted = "redacted"

var (
	memberName = regexp.MustCompile(`^[A-Za-z_][\w.:-]{0,63}$`)
	emailLike  = regexp.MustCompile(`[^\s@"'<>()\[\]]+@[^\s@"'<>()\[\]]+`)
	// documentLike is for free text, where a long number may be a phone or an identity document.
	documentLike = regexp.MustCompile(`\d[\d. ]{5,}\d`)
	// digestLike is SHA-256 in hex. Ids are shorter.
	digestLike = regexp.MustCompile(`[0-9a-fA-F]{64}`)
	prose      = regexp.MustCompile(`\pL\S* +\S|\S +\S*\pL`)
)

// Scrubber keeps a message's shape, and only the values that are known to be harmless. A member that a gateway adds
// tomorrow is therefore left out. So are signatures, from which a short key could be worked out.
type Scrubber struct {
	public map[string]bool
	hide   func(string) string
}

// NewScrubber takes the names of the public members, and what masks secrets in the values that stay.
func NewScrubber(public string, hide func(string) string) Scrubber {
	s := Scrubber{map[string]bool{}, hide}
	for name := range strings.FieldsSeq(public) {
		s.public[name] = true
	}
	return s
}

// JSON gives null for anything else, such as a proxy's error page.
func (s Scrubber) JSON(body []byte) json.RawMessage {
	value, _ := decodeJSON(body)
	scrubbed, _ := json.Marshal(s.value(value, true, "")) // it was decoded from JSON
	return scrubbed
}

// Form takes a form or a query string.
func (s Scrubber) Form(encoded string) string {
	fields, _ := wire.ParseFields([]byte(encoded)) // what cannot be read is left out
	scrubbed := url.Values{}
	for name, values := range fields {
		for _, value := range values {
			scrubbed.Add(s.name(name), s.text(value, s.public[name]))
		}
	}
	return scrubbed.Encode()
}

// value keeps nothing that has no name, such as a bare text.
func (s Scrubber) value(value any, namesArePublic bool, ownName string) any {
	isPublic := namesArePublic && ownName != ""
	switch value := value.(type) {
	case map[string]any:
		members := map[string]any{}
		for name, member := range value {
			isListed := s.public[name] || s.public[ownName+".*"]
			members[s.name(name)] = s.value(member, namesArePublic && isListed, name)
		}
		return members
	case []any:
		items := make([]any, len(value))
		for i, item := range value {
			items[i] = s.value(item, namesArePublic, ownName)
		}
		return items
	case string:
		return s.text(value, isPublic)
	case json.Number:
		if !isPublic || s.hide(value.String()) != value.String() {
			return 0
		}
	}
	return value
}

// name leaves out what is data in the place of a name.
func (s Scrubber) name(name string) string {
	if !memberName.MatchString(name) || s.hide(name) != name {
		return redacted
	}
	return name
}

func (s Scrubber) text(text string, isPublic bool) string {
	if !isPublic && text != "" || digestLike.MatchString(text) {
		return redacted
	}
	text = emailLike.ReplaceAllString(s.hide(text), redacted)
	if prose.MatchString(text) {
		// A gateway's error may quote what it was sent. Ids and dates have no words beside them, and keep their digits.
		return documentLike.ReplaceAllString(wire.Redact(text), redacted)
	}
	return text
}
