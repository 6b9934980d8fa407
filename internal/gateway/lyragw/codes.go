package lyragw

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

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
	return cmp.Or(issuerReasons[issuerCode], payment.ReasonDeclined)
}

var issuerReasons = map[string]payment.Reason{
	"02": payment.ReasonCallBank, "51": payment.ReasonFunds,
	"14": payment.ReasonCardDetails, "15": payment.ReasonCardDetails, "55": payment.ReasonCardDetails,
	"56": payment.ReasonCardDetails, "82": payment.ReasonCardDetails,
	"33": payment.ReasonCardExpired, "54": payment.ReasonCardExpired,
	"04": payment.ReasonRestricted, "07": payment.ReasonRestricted, "41": payment.ReasonRestricted,
	"43": payment.ReasonRestricted, "57": payment.ReasonRestricted, "58": payment.ReasonRestricted,
	"61": payment.ReasonLimit, "65": payment.ReasonLimit,
	"34": payment.ReasonRisk, "59": payment.ReasonRisk, "63": payment.ReasonRisk,
	"19": payment.ReasonTechnical, "30": payment.ReasonTechnical, "68": payment.ReasonTechnical,
	"90": payment.ReasonTechnical, "91": payment.ReasonTechnical, "96": payment.ReasonTechnical,
}

func methodOf(brand string) payment.Method {
	switch brand {
	case "":
		return ""
	case "PAGOEFECTIVO":
		return payment.MethodCash
	}
	return payment.MethodCard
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

// unlessFault is for a call that moves money. It names nothing that Lyra could lack, so "transaction not found" can
// only be the technical fault that shares its code.
func unlessFault(err error) error {
	if refusedWith(err, "PSP_010") {
		return fmt.Errorf("%w: %s", wire.ErrUnknownOutcome, err.Error())
	}
	return err
}
