package payu

// ResponseCode names the reason for a State. Decide on the state and explain with the code; PayU adds new ones.
type ResponseCode string

// Codes of the approved and expired states.
const (
	CodeApproved           ResponseCode = "APPROVED"
	CodeExpiredTransaction ResponseCode = "EXPIRED_TRANSACTION"
)

// Codes of the declined state.
const (
	CodePaymentNetworkRejected                         ResponseCode = "PAYMENT_NETWORK_REJECTED"
	CodeEntityDeclined                                 ResponseCode = "ENTITY_DECLINED"
	CodeDeclinedTestModeNotAllowed                     ResponseCode = "DECLINED_TEST_MODE_NOT_ALLOWED"
	CodeInsufficientFunds                              ResponseCode = "INSUFFICIENT_FUNDS"
	CodeInvalidCard                                    ResponseCode = "INVALID_CARD"
	CodeContactTheEntity                               ResponseCode = "CONTACT_THE_ENTITY"
	CodeBankAccountActivationError                     ResponseCode = "BANK_ACCOUNT_ACTIVATION_ERROR"
	CodeBankAccountNotAuthorizedForAutomaticDebit      ResponseCode = "BANK_ACCOUNT_NOT_AUTHORIZED_FOR_AUTOMATIC_DEBIT"
	CodeInvalidAgencyBankAccount                       ResponseCode = "INVALID_AGENCY_BANK_ACCOUNT"
	CodeInvalidBankAccount                             ResponseCode = "INVALID_BANK_ACCOUNT"
	CodeInvalidBank                                    ResponseCode = "INVALID_BANK"
	CodeExpiredCard                                    ResponseCode = "EXPIRED_CARD"
	CodeRestrictedCard                                 ResponseCode = "RESTRICTED_CARD"
	CodeInvalidExpirationDateOrSecurityCode            ResponseCode = "INVALID_EXPIRATION_DATE_OR_SECURITY_CODE"
	CodeRepeatTransaction                              ResponseCode = "REPEAT_TRANSACTION"
	CodeInvalidTransaction                             ResponseCode = "INVALID_TRANSACTION"
	CodeExceededAmount                                 ResponseCode = "EXCEEDED_AMOUNT"
	CodeAbandonedTransaction                           ResponseCode = "ABANDONED_TRANSACTION"
	CodeCreditCardNotAuthorizedForInternetTransactions ResponseCode = "CREDIT_CARD_NOT_AUTHORIZED_FOR_INTERNET_TRANSACTIONS"
	CodeAntifraudRejected                              ResponseCode = "ANTIFRAUD_REJECTED"
	CodeBankFraudRejected                              ResponseCode = "BANK_FRAUD_REJECTED"
	CodeThreeDSRejected                                ResponseCode = "THREEDS_REJECTED"
	CodeDigitalCertificateNotFound                     ResponseCode = "DIGITAL_CERTIFICATE_NOT_FOUND"
	CodeBankUnreachable                                ResponseCode = "BANK_UNREACHABLE"
	CodeEntityMessagingError                           ResponseCode = "ENTITY_MESSAGING_ERROR"
	CodeNotAcceptedTransaction                         ResponseCode = "NOT_ACCEPTED_TRANSACTION"
	CodeInternalPaymentProviderError                   ResponseCode = "INTERNAL_PAYMENT_PROVIDER_ERROR"
	CodeInactivePaymentProvider                        ResponseCode = "INACTIVE_PAYMENT_PROVIDER"
	CodeInvalidResponsePartialApproval                 ResponseCode = "INVALID_RESPONSE_PARTIAL_APPROVAL"
)

// Codes of the error state, which a confirmation reports as declined.
const (
	CodePaymentNetworkNoConnection             ResponseCode = "PAYMENT_NETWORK_NO_CONNECTION"
	CodePaymentNetworkNoResponse               ResponseCode = "PAYMENT_NETWORK_NO_RESPONSE"
	CodePaymentNetworkBadResponse              ResponseCode = "PAYMENT_NETWORK_BAD_RESPONSE"
	CodeError                                  ResponseCode = "ERROR"
	CodeErrorConvertingTransactionAmounts      ResponseCode = "ERROR_CONVERTING_TRANSACTION_AMOUNTS"
	CodeFixNotRequired                         ResponseCode = "FIX_NOT_REQUIRED"
	CodeAutomaticallyFixedAndSuccessReversal   ResponseCode = "AUTOMATICALLY_FIXED_AND_SUCCESS_REVERSAL"
	CodeAutomaticallyFixedAndUnsuccessReversal ResponseCode = "AUTOMATICALLY_FIXED_AND_UNSUCCESS_REVERSAL"
	CodeAutomaticFixedNotSupported             ResponseCode = "AUTOMATIC_FIXED_NOT_SUPPORTED"
	CodeNotFixedForErrorState                  ResponseCode = "NOT_FIXED_FOR_ERROR_STATE"
	CodeErrorFixingAndReversing                ResponseCode = "ERROR_FIXING_AND_REVERSING"
	CodeErrorFixingIncompleteData              ResponseCode = "ERROR_FIXING_INCOMPLETE_DATA"
)

// Codes of the pending state.
const (
	CodePendingTransactionReview       ResponseCode = "PENDING_TRANSACTION_REVIEW"
	CodePendingTransactionTransmission ResponseCode = "PENDING_TRANSACTION_TRANSMISSION"
	CodePendingTransactionConfirmation ResponseCode = "PENDING_TRANSACTION_CONFIRMATION"
	CodePendingPaymentInEntity         ResponseCode = "PENDING_PAYMENT_IN_ENTITY"
	CodePendingNotifyingEntity         ResponseCode = "PENDING_NOTIFYING_ENTITY"
	CodePendingPaymentInBank           ResponseCode = "PENDING_PAYMENT_IN_BANK"
	CodePendingSentToFinancialEntity   ResponseCode = "PENDING_SENT_TO_FINANCIAL_ENTITY"
	CodePendingAwaitingPSEConfirmation ResponseCode = "PENDING_AWAITING_PSE_CONFIRMATION"
	CodePendingThreeDSCallback         ResponseCode = "PENDING_THREEDS_CALLBACK"
)
