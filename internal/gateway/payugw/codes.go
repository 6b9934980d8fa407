package payugw

import (
	"cmp"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
)

// stateOf decides on the state and explains with the code. An unknown state settles nothing.
func stateOf(state payu.State, code payu.ResponseCode) (payment.State, payment.Reason) {
	switch state {
	case payu.StateApproved:
		return payment.StateApproved, ""
	case payu.StateExpired:
		return payment.StateDeclined, payment.ReasonTimedOut
	case payu.StateError:
		return payment.StateDeclined, payment.ReasonTechnical
	case payu.StateDeclined:
		if code == payu.CodeAbandonedTransaction {
			return payment.StateAbandoned, ""
		}
		return payment.StateDeclined, cmp.Or(reasons[code], payment.ReasonDeclined)
	}
	return payment.StatePending, ""
}

var reasons = map[payu.ResponseCode]payment.Reason{
	payu.CodeInsufficientFunds:                              payment.ReasonFunds,
	payu.CodeInvalidCard:                                    payment.ReasonCardDetails,
	payu.CodeInvalidExpirationDateOrSecurityCode:            payment.ReasonCardDetails,
	payu.CodeExpiredCard:                                    payment.ReasonCardExpired,
	payu.CodeRestrictedCard:                                 payment.ReasonRestricted,
	payu.CodeCreditCardNotAuthorizedForInternetTransactions: payment.ReasonRestricted,
	payu.CodeExceededAmount:                                 payment.ReasonLimit,
	payu.CodeContactTheEntity:                               payment.ReasonCallBank,
	payu.CodeBankAccountActivationError:                     payment.ReasonCallBank,
	payu.CodeBankAccountNotAuthorizedForAutomaticDebit:      payment.ReasonCallBank,
	payu.CodeInvalidAgencyBankAccount:                       payment.ReasonCallBank,
	payu.CodeInvalidBankAccount:                             payment.ReasonCallBank,
	payu.CodeInvalidBank:                                    payment.ReasonCallBank,
	payu.CodeAntifraudRejected:                              payment.ReasonRisk,
	payu.CodeBankFraudRejected:                              payment.ReasonRisk,
	payu.CodeThreeDSRejected:                                payment.ReasonAuthentication,
	payu.CodeExpiredTransaction:                             payment.ReasonTimedOut,
	payu.CodeRepeatTransaction:                              payment.ReasonTechnical,
	payu.CodeDigitalCertificateNotFound:                     payment.ReasonTechnical,
	payu.CodeBankUnreachable:                                payment.ReasonTechnical,
	payu.CodeEntityMessagingError:                           payment.ReasonTechnical,
	payu.CodeInternalPaymentProviderError:                   payment.ReasonTechnical,
	payu.CodeInactivePaymentProvider:                        payment.ReasonTechnical,
	payu.CodePaymentNetworkNoConnection:                     payment.ReasonTechnical,
	payu.CodePaymentNetworkNoResponse:                       payment.ReasonTechnical,
	payu.CodePaymentNetworkBadResponse:                      payment.ReasonTechnical,
	payu.CodeError:                                          payment.ReasonTechnical,
}
