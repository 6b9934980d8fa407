package lyra

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Refusals that a caller can act on, besides [wire.ErrNotFound]. Each comes with a [*wire.Refusal].
var (
	// ErrTooManyResults means that an order has over 30 transactions. Ask for one operation, or by UUID.
	ErrTooManyResults = errors.New("too many results")
	// ErrTryLater means too many calls, or that it is too late to cancel or too early to refund. Read the
	// transaction again before the next try.
	ErrTryLater = errors.New("try later")
	// ErrNotInContract means that the shop's contract lacks the option for this call. Reading, canceling and creating
	// payments are separate options, and [Client.Ping] needs none.
	ErrNotInContract = errors.New("not in the shop's contract")
)

var sentinels = map[string]error{
	"PSP_015": ErrTooManyResults, "PSP_100": ErrNotInContract,
	"PSP_075": ErrTryLater, "PSP_076": ErrTryLater, "PSP_099": ErrTryLater, "PSP_106": ErrTryLater,
}

// Lyra also uses codeNoTransaction for a technical fault.
const codeNoTransaction = "PSP_010"

// The last two are values of responseCode.
var notFoundCodes = []string{codeNoTransaction, "PSP_030", "PSP_032", "30", "32"}

var errorCode = regexp.MustCompile(`^(INT|PSP|ACQ|AUTH|CLIENT)_[0-9]{3,4}$`)

// readEnvelope goes by the body, since errors come with HTTP 200.
func (c Client) readEnvelope(status int, envelope reader) (reader, error) {
	answer := envelope.object("answer")
	if err := errors.Join(c.Account.checkAccount("", envelope["mode"]), c.Account.checkAnswer(answer)); err != nil {
		return nil, fmt.Errorf("%w: %w", wire.ErrUnknownOutcome, err)
	}
	code := answer["errorCode"]
	switch {
	case envelope["status"] == "SUCCESS" && status < http.StatusBadRequest && answer != nil:
		return answer, nil
	case envelope["status"] == "ERROR" && errorCode.MatchString(code):
		details := []string{answer["errorMessage"], answer["detailedErrorCode"], answer["detailedErrorMessage"]}
		message := c.Account.redact(strings.Join(slices.DeleteFunc(details, func(text string) bool { return text == "" }), ": "))
		if strings.HasSuffix(code, "_999") {
			return nil, fmt.Errorf("%w: technical fault %s: %.300q", wire.ErrUnknownOutcome, code, message)
		}
		return nil, refusal(status, code, message)
	case envelope["status"] != "SUCCESS" && status == http.StatusUnauthorized:
		return nil, refusal(status, "", "the credentials were not accepted")
	}
	return nil, unreadable(fmt.Sprintf("(HTTP %d) is neither a success nor an error in Lyra's JSON", status))
}

func refusal(status int, code, message string) error {
	err := &wire.Refusal{Code: code, Message: message, Status: status, NotFound: slices.Contains(notFoundCodes, code)}
	if sentinel, ok := sentinels[code]; ok {
		return fmt.Errorf("%w: %w", sentinel, err)
	}
	return err
}

func unreadable(fault string) error {
	return fmt.Errorf("%w: the reply %s", wire.ErrUnknownOutcome, fault)
}
