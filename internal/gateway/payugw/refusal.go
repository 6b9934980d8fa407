package payugw

import (
	"errors"
	"net/http"
	"regexp"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/wire"
)

// PayU's errors have no codes, so its refusals are told apart by their words, in its three languages.
var (
	badCredentials = regexp.MustCompile(`(?i)invalid credentials|credenciales inv|credenciais inv`)
	// alreadyUnderWay is said of an earlier refund, such as one from the panel, that PayU is still reviewing.
	alreadyUnderWay = regexp.MustCompile(`(?i)already|in pro(gress|cess)|pending|\bya\b|en (proceso|curso|tr[aá]mite)|pendiente|\bjá |em (processo|andamento)|pendente`)
	// malformed begins the list of a request's members that failed validation.
	malformed = regexp.MustCompile(`^property: `)
	// fromNetwork are the response codes that come from beyond PayU, after which it may try a refund again.
	fromNetwork = regexp.MustCompile(`NETWORK|ENTITY|BANK`)
	// namesARule is said of a request that was checked and found wanting.
	namesARule = regexp.MustCompile(`(?i)invalid|inv[aá]lid|not (allow|support)|is allowed|no (est[aá] soportad|permit|se permit)|` +
		`não (é permitid|suportad)|\bonly\b|more than|exceed|excede|mayor (a|que)|minimum|m[ií]nimo|nothing remains`)
)

// afterError is the reply to a call that failed. A refusal of the credentials or of the request's form comes before any work.
func afterError(err error) (payment.Reply, error) {
	refusal, refused := errors.AsType[*wire.Refusal](err)
	if refused && (refusal.Status == http.StatusUnauthorized || badCredentials.MatchString(refusal.Message) || malformed.MatchString(refusal.Message)) {
		return gateway.Failed(err.Error()), nil
	}
	return payment.Reply{}, err
}

// afterRefundError allows for PayU's review, during which no query shows a refund. An empty answer therefore
// confirms only a refusal that gives a reason or a code; any other waits for the refund to appear, or for a person.
func afterRefundError(err error) (payment.Reply, error) {
	reply, err := afterError(err)
	refusal, refused := errors.AsType[*wire.Refusal](err)
	if !refused {
		return reply, err
	}
	explained := refusal.Code != "" || namesARule.MatchString(refusal.Message)
	if !explained || alreadyUnderWay.MatchString(refusal.Message) {
		return gateway.Unknown(err.Error()), nil
	}
	return reply, err
}
