package lyragw

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

// stateOf knows no state for a card check, which moves no money, or for a status that Lyra has not published.
func stateOf(status lyra.Status) (state payment.State, known bool) {
	switch status {
	case lyra.StatusExpired:
		return payment.StateLapsed, true
	case lyra.StatusCaptureFailed:
		return payment.StateCaptureFailed, true
	}
	state, known = classStates[status.Class()]
	return state, known
}

var classStates = map[lyra.Class]payment.State{
	lyra.ClassPaid:       payment.StateApproved,
	lyra.ClassPartlyPaid: payment.StateApproved,
	lyra.ClassHeld:       payment.StateAuthorized,
	lyra.ClassPending:    payment.StatePending,
	lyra.ClassAbandoned:  payment.StateAbandoned,
	lyra.ClassCancelled:  payment.StateVoided,
	lyra.ClassFailed:     payment.StateDeclined,
}

// isDeferred reports a charge that Lyra will authorise later by itself.
func isDeferred(status lyra.Status) bool {
	return status == lyra.StatusWaitingAuthorisation || status == lyra.StatusWaitingAuthorisationToValidate
}

// refundState makes a refund that awaits validation a pending one.
func refundState(state payment.State) payment.State {
	if state == payment.StateAuthorized {
		return payment.StatePending
	}
	return state
}

// reason explains a refusal. The issuers' codes are those of ISO 8583; for Peru only 51 is confirmed.
func reason(issuerCode, threeDS, riskVerdict string) payment.Reason {
	switch {
	case threeDS == "N":
		return payment.ReasonAuthentication
	case issuerCode == "" && riskVerdict != "" && riskVerdict != "00":
		return payment.ReasonRisk
	}
	return gateway.IssuerReason(issuerCode)
}

// Codes of refusals. The bare numbers are values of responseCode.
var (
	tokenUnknown     = []string{"PSP_030", "30"}
	tokenDead        = []string{"PSP_031", "PSP_036"}
	subscriptionGone = []string{"PSP_032", "PSP_033", "32"}
)

func refusedWith(err error, codes ...string) bool {
	refusal, refused := errors.AsType[*wire.Refusal](err)
	return refused && slices.Contains(codes, refusal.Code)
}

// certainRefusals name a rule that a request broke before anything was done: its credentials, its form, the contract,
// or the state and balance of the transaction. Declines, and codes that Lyra may add, are confirmed by a query.
var certainRefusals = strings.Fields(`INT_009 INT_010 INT_015 INT_901 INT_902 INT_905 PSP_011 PSP_013 PSP_020 PSP_021 PSP_030 PSP_031
	PSP_036 PSP_043 PSP_083 PSP_100 PSP_109 PSP_503 PSP_610`)

// afterError is the reply to a call that moves money and failed.
func afterError(err error) (payment.Reply, error) {
	switch {
	case errors.Is(err, lyra.ErrTryLater):
		// Such as a capture batch that closed between our look and our call.
		return payment.Reply{}, gateway.NotSent(err)
	case refusedWith(err, "PSP_010"):
		// The call names nothing that Lyra could lack, so "not found" can only be the fault that shares its code.
		return gateway.Unknown(err.Error()), nil
	case refusedWith(err, certainRefusals...) || gateway.RefusedWith(err, http.StatusUnauthorized):
		return gateway.Failed(err.Error()), nil
	}
	return payment.Reply{}, err
}
