package gateway

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

// ErrQueriesBarred marks a refusal by which a gateway says that the account may not query, though its credentials hold.
var ErrQueriesBarred = errors.New("the account may not query its transactions")

// Barred adds what to do about such a refusal.
func Barred(refusal error, remedy string) error {
	return fmt.Errorf("%w: %s; %w", ErrQueriesBarred, remedy, refusal)
}

// Failed is the reply to a call that certainly moved no money, and never will.
func Failed(why string) payment.Reply { return payment.Reply{Stage: payment.StageFailed, Failure: why} }

// Unknown is the reply to a call whose answer leaves room for money to have moved, where no query could rule that out.
func Unknown(answer string) payment.Reply {
	return payment.Reply{Stage: payment.StageUnknown, Failure: answer}
}

// NotSent reports that a call that moves money was not made because of a failure before it, such as a query's.
func NotSent(cause error) error {
	return fmt.Errorf("%w: %s", wire.ErrNotSent, cause.Error())
}

// RefusedWith reports whether the gateway refused a call with one of these HTTP statuses.
func RefusedWith(err error, statuses ...int) bool {
	refusal, ok := errors.AsType[*wire.Refusal](err)
	return ok && slices.Contains(statuses, refusal.Status)
}

var underWay = regexp.MustCompile(`(?i)in[ _]pro(gress|cess)|being processed|under (way|review)|pending|at a time|already (been )?(registered|requested|exists)|` +
	`en (proceso|curso|tr[aá]mite|revisi[oó]n)|pendiente|ya (existe|hay)|em (processo|andamento|an[aá]lise)|pendente|já existe`)

// SaysUnderWay reports a refusal that speaks of an earlier request still being worked on, which no query may show yet.
func SaysUnderWay(err error) bool {
	refusal, ok := errors.AsType[*wire.Refusal](err)
	return ok && SpeaksOfUnderWay(refusal.Code+" "+refusal.Message)
}

// SpeaksOfUnderWay is SaysUnderWay for the text of a decline.
func SpeaksOfUnderWay(text string) bool { return underWay.MatchString(text) }

// Rename turns a gateway package's complaint about a field into one about the member or setting that filled it.
// The names map prefixes of the gateway's field names to ours; the longest applies.
func Rename(err error, names map[string]string) error {
	refused, ok := errors.AsType[*wire.FieldError](err)
	if !ok {
		return err
	}
	var longest string
	for prefix := range names {
		if strings.HasPrefix(refused.Field, prefix) && len(prefix) > len(longest) {
			longest = prefix
		}
	}
	if longest == "" {
		return payment.Invalid("", "the gateway's %s %s", refused.Field, refused.Rule)
	}
	return payment.Invalid(names[longest], "%s", refused.Rule)
}
