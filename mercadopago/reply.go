package mercadopago

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// scalar is a string's or number's exact text, since ids, codes and amounts come as either. Anything else is empty.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	switch first := data[0]; {
	case first == '"':
		return json.Unmarshal(data, (*string)(s))
	case first == '-' || '0' <= first && first <= '9':
		*s = scalar(data)
	}
	return nil
}

// isID reports whether text is a number that fits 64 bits, and so is safe in a path.
func isID(text string) bool {
	return text != "" && len(text) <= 20 && strings.Trim(text, "0123456789") == ""
}

// undecided are the statuses with which a request, or an earlier one under its key, may still take effect.
var undecided = []int{http.StatusRequestTimeout, http.StatusConflict, http.StatusLocked}

// readError prefers the first cause's code, since the same fault comes under several statuses and envelopes.
func (c Client) readError(status int, body []byte) error {
	type cause struct{ Code, Description scalar }
	var envelope struct {
		Code, Error, Message scalar
		Cause                json.RawMessage
	}
	readable := json.Unmarshal(body, &envelope) == nil
	if slices.Contains(undecided, status) || !readable && status != http.StatusTooManyRequests {
		return unreadable(fmt.Sprintf("(HTTP %d) does not say that nothing was done", status))
	}
	var first cause
	var causes []cause
	if json.Unmarshal(envelope.Cause, &first) != nil && json.Unmarshal(envelope.Cause, &causes) == nil && len(causes) > 0 {
		first = causes[0]
	}
	// The message may be only the status in words, with the reason in the cause.
	message := string(cmp.Or(envelope.Message, first.Description))
	if !strings.Contains(strings.ToLower(message), strings.ToLower(string(first.Description))) {
		message += ": " + string(first.Description)
	}
	return &wire.Refusal{
		Status:   status,
		NotFound: status == http.StatusNotFound,
		Code:     wire.Redact(string(cmp.Or(first.Code, envelope.Error, envelope.Code)), c.Account.secrets()...),
		Message:  wire.Redact(message, c.Account.secrets()...),
	}
}

func unreadable(fault string) error {
	return fmt.Errorf("%w: the reply %s", wire.ErrUnknownOutcome, fault)
}
