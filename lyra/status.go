package lyra

// Status is vads_trans_status. A refund has the same statuses as a charge: see Operation.
type Status string

// The statuses. Class says what each means for the money.
const (
	StatusAuthorised                     Status = "AUTHORISED"
	StatusCaptured                       Status = "CAPTURED"
	StatusPartiallyAuthorised            Status = "PARTIALLY_AUTHORISED"
	StatusAccepted                       Status = "ACCEPTED"
	StatusPreAuthorised                  Status = "PRE_AUTHORISED"
	StatusAuthorisedToValidate           Status = "AUTHORISED_TO_VALIDATE"
	StatusWaitingAuthorisation           Status = "WAITING_AUTHORISATION"
	StatusWaitingAuthorisationToValidate Status = "WAITING_AUTHORISATION_TO_VALIDATE"
	StatusWaitingForPayment              Status = "WAITING_FOR_PAYMENT"
	StatusUnderVerification              Status = "UNDER_VERIFICATION"
	StatusInitial                        Status = "INITIAL"
	StatusSuspended                      Status = "SUSPENDED"
	StatusCapturePending                 Status = "CAPTURE_PENDING"
	StatusPending                        Status = "PENDING"
	StatusRefundToRetry                  Status = "REFUND_TO_RETRY"
	StatusAbandoned                      Status = "ABANDONED"
	StatusNotCreated                     Status = "NOT_CREATED"
	StatusCancelled                      Status = "CANCELLED"
	StatusRefused                        Status = "REFUSED"
	StatusExpired                        Status = "EXPIRED"
	StatusCaptureFailed                  Status = "CAPTURE_FAILED"
	StatusError                          Status = "ERROR"
)

// Class groups statuses by what they mean for the money.
type Class string

// The classes.
const (
	// ClassPaid means that the amount is approved and is captured without anyone's help.
	ClassPaid Class = "paid"
	// ClassPartlyPaid means that only AuthorisedAmount is approved.
	ClassPartlyPaid Class = "partly_paid"
	// ClassHeld means that the amount is reserved, and waits for the merchant or for its capture date.
	ClassHeld Class = "held"
	// ClassPending means that the outcome is still to come.
	ClassPending Class = "pending"
	// ClassVerified means that a card passed a check. No money ever moves.
	ClassVerified Class = "verified"
	// ClassAbandoned means that no transaction was made.
	ClassAbandoned Class = "abandoned"
	// ClassCancelled means that the merchant voided the transaction.
	ClassCancelled Class = "cancelled"
	// ClassFailed ends the transaction but not the order: the buyer may try again under the same TransID.
	ClassFailed Class = "failed"
	// ClassUnknown is for an empty status or one that this package does not know.
	ClassUnknown Class = "unknown"
)

// Class says what the status means for the money.
func (s Status) Class() Class {
	switch s {
	case StatusAuthorised, StatusCaptured:
		return ClassPaid
	case StatusPartiallyAuthorised:
		return ClassPartlyPaid
	case StatusPreAuthorised, StatusAuthorisedToValidate:
		return ClassHeld
	case StatusWaitingAuthorisation, StatusWaitingAuthorisationToValidate, StatusWaitingForPayment, StatusUnderVerification,
		StatusInitial, StatusSuspended, StatusCapturePending, StatusPending, StatusRefundToRetry:
		return ClassPending
	case StatusAccepted:
		return ClassVerified
	case StatusAbandoned, StatusNotCreated:
		return ClassAbandoned
	case StatusCancelled:
		return ClassCancelled
	case StatusRefused, StatusExpired, StatusCaptureFailed, StatusError:
		return ClassFailed
	}
	return ClassUnknown
}

// Operation is vads_operation_type. An abandoned form has none.
type Operation string

// The operations. A refund is a transaction of its own, with the order's id, a positive amount and a success status.
const (
	OperationDebit        Operation = "DEBIT"
	OperationCredit       Operation = "CREDIT"
	OperationVerification Operation = "VERIFICATION"
)

// Occurrence is vads_occurrence_type: a charge's place in a series.
type Occurrence string

// The occurrences.
const (
	OccurrenceSingle       Occurrence = "UNITAIRE"
	OccurrenceFirst        Occurrence = "RECURRENT_INITIAL"
	OccurrenceIntermediate Occurrence = "RECURRENT_INTERMEDIAIRE"
	OccurrenceLast         Occurrence = "RECURRENT_FINAL"
)

// Source is vads_url_check_src: what prompted a notification.
type Source string

// The sources.
const (
	// SourcePayment is the end of a payment, or its abandonment.
	SourcePayment Source = "PAY"
	// SourceResend is a resend by hand from the Back Office.
	SourceResend Source = "BO"
	// SourceBatch is a change at the acquirer, or the expiry of a payment that nobody validated.
	SourceBatch Source = "BATCH"
	// SourceBatchAuthorisation is the late authorisation of a deferred payment or an instalment.
	SourceBatchAuthorisation Source = "BATCH_AUTO"
	// SourceRecurring is a subscription's charge.
	SourceRecurring Source = "REC"
	// SourceBackOffice is a cancellation, refund, edit or validation in the Back Office.
	SourceBackOffice Source = "MERCH_BO"
	// SourceRetry is an automatic retry. It has the present status and lacks PageAction, PaymentConfig and ActionMode.
	SourceRetry Source = "RETRY"
	// SourceDataCollection is a data collection form.
	SourceDataCollection Source = "DCF"
	// SourcePaymentOrder is a payment link.
	SourcePaymentOrder Source = "PAYMENT_ORDER"
)
