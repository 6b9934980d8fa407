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
	notPermitted   = regexp.MustCompile(`(?i)not (allowed|authori[sz]ed|enabled|permitted)|unauthori[sz]ed|denied|forbidden|permis|no (est[aá] )?(autorizad|habilitad)|denegad|não autorizad`)
	// malformed begins the list of a request's members that failed validation.
	malformed = regexp.MustCompile(`^property: `)
	// fromNetwork are the response codes that come from beyond PayU, after which it may try a refund again.
	fromNetwork = regexp.MustCompile(`NETWORK|ENTITY|BANK`)
	// A rule is known by its subject and its verdict together, since "invalid" or "exceeded" alone may be said of a fault.
	wrongAmount = regexp.MustCompile(`(?i)\b(amount|value|valor|monto)\b.*(more than|greater|less than|exceed|exced|supera|mayor|maior|menor|m[ií]nim|inv[aá]lid)|` +
		`(invalid|minimum) (refund )?(amount|value)`)
	notRefundable = regexp.MustCompile(`(?i)(not (allow|support)|no (permite|soporta|admite)|não (permite|suporta)) \S* ?(refund|reembols|devoluc|estorno)|` +
		`refunds? (is |are )?not (allowed|supported)|(reembolsos?|devoluci[oó]n) (parcial(es)? )?no (est[aá]n? )?(permitid|soportad)`)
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
// confirms only a refusal that names a rule or gives a code; any other waits for the refund to appear, or for a person.
func afterRefundError(err error) (payment.Reply, error) {
	reply, err := afterError(err)
	refusal, refused := errors.AsType[*wire.Refusal](err)
	if !refused {
		return reply, err
	}
	explained := refusal.Code != "" || wrongAmount.MatchString(refusal.Message) || notRefundable.MatchString(refusal.Message)
	if !explained {
		return gateway.Unknown(err.Error()), nil
	}
	return reply, err
}

// explainBarred tells a refusal of the account's queries from one that may pass.
func explainBarred(err error) error {
	refusal, refused := errors.AsType[*wire.Refusal](err)
	if !refused {
		return err
	}
	byStatus := gateway.RefusedWith(err, http.StatusUnauthorized, http.StatusForbidden)
	if byStatus || badCredentials.MatchString(refusal.Message) || notPermitted.MatchString(refusal.Message) {
		return gateway.Barred(err, `check api_login, ask PayU to enable its Queries API, or set proof = "address"`)
	}
	return err
}
