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

// Refusals that a caller can act on. Each comes with a [*wire.Refusal].
var (
	// ErrNotFound means that there is no such transaction, token or subscription. Lyra also uses the code of a
	// missing transaction for a technical fault, so it does not prove that nothing was paid.
	ErrNotFound = errors.New("not found")
	// ErrTooManyResults means that an order has over 30 transactions. Ask for one operation, or by UUID.
	ErrTooManyResults = errors.New("too many results")
	// ErrTryLater means too many calls, or that it is too late to cancel or too early to refund. Read the
	// transaction again before the next try.
	ErrTryLater = errors.New("try later")
)

// The last two are values of responseCode.
var sentinels = map[string]error{
	"PSP_015": ErrTooManyResults,
	"PSP_075": ErrTryLater, "PSP_076": ErrTryLater, "PSP_099": ErrTryLater, "PSP_106": ErrTryLater,
	codeNoTransaction: ErrNotFound, "PSP_030": ErrNotFound, "PSP_032": ErrNotFound,
	"30": ErrNotFound, "32": ErrNotFound,
}

const codeNoTransaction = "PSP_010"

var errorCode = regexp.MustCompile(`^(INT|PSP|ACQ|AUTH|CLIENT)_[0-9]{3,4}$`)

// readEnvelope goes by the body, since errors come with HTTP 200.
func (c Client) readEnvelope(status int, envelope reader) (reader, error) {
	answer := envelope.object("answer")
	if err := errors.Join(c.checkAccount("", envelope["mode"]), c.checkAnswer(answer)); err != nil {
		return nil, fmt.Errorf("%w: %w", wire.ErrUnknownOutcome, err)
	}
	code := answer["errorCode"]
	switch {
	case envelope["status"] == "SUCCESS" && status < http.StatusBadRequest && answer != nil:
		return answer, nil
	case envelope["status"] == "ERROR" && errorCode.MatchString(code):
		details := []string{answer["errorMessage"], answer["detailedErrorCode"], answer["detailedErrorMessage"]}
		message := c.redact(strings.Join(slices.DeleteFunc(details, func(text string) bool { return text == "" }), ": "))
		if strings.HasSuffix(code, "_999") {
			return nil, fmt.Errorf("%w: technical fault %s: %.300q", wire.ErrUnknownOutcome, code, message)
		}
		return nil, refusal(status, code, message)
	case envelope["status"] != "SUCCESS" && status == http.StatusUnauthorized:
		return nil, refusal(status, "", "the credentials were not accepted")
	}
	return nil, unreadable(fmt.Sprintf("(HTTP %d) is neither a success nor an error in Lyra's JSON", status))
}

// checkAnswer looks wherever an answer can name its shop or mode.
func (c Client) checkAnswer(answer reader) error {
	transactions, _ := answer.list("transactions")
	for _, part := range append(transactions, answer) {
		if err := c.checkAccount(part["shopId"], part.object("orderDetails")["mode"]); err != nil {
			return err
		}
	}
	return nil
}

// checkAccount lets an empty value pass, since older replies lack the mode and errors may lack the shop.
func (c Client) checkAccount(shopID, mode string) error {
	switch {
	case shopID != "" && shopID != c.Shop.SiteID:
		return fmt.Errorf("%w: shopId is %.12q, not %s", wire.ErrAccount, c.redact(shopID), c.Shop.SiteID)
	case mode != "" && mode != c.Shop.mode():
		return fmt.Errorf("%w: mode is %.12q, not %s; check the REST password", wire.ErrAccount, c.redact(mode), c.Shop.mode())
	}
	return nil
}

func refusal(status int, code, message string) error {
	err := &wire.Refusal{Code: code, Message: message, Status: status}
	if sentinel, ok := sentinels[code]; ok {
		return fmt.Errorf("%w: %w", sentinel, err)
	}
	return err
}

func unreadable(fault string) error {
	return fmt.Errorf("%w: the reply %s", wire.ErrUnknownOutcome, fault)
}

// redactedError hides its cause from Unwrap, because a transport may quote the Authorization header.
type redactedError struct {
	text  string
	cause error
}

func (e redactedError) Error() string { return e.text }

func (e redactedError) Is(target error) bool { return errors.Is(e.cause, target) }
