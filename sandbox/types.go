package sandbox

import (
	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/payu"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Gateway is a string that names a simulated gateway.
type Gateway = sim.Gateway

// The simulated gateways.
const (
	PayU   Gateway = payu.Gateway // "payu"
	Izipay Gateway = lyra.Gateway // "izipay"
)

// The credentials that the simulators accept, all strings. The vendors publish
// them for tests, except the two for production, which exist only here.
const (
	PayUMerchantID = payu.MerchantID
	PayUAccountID  = payu.AccountID // Colombia; the other countries' test accounts work too
	PayUAPIKey     = payu.APIKey
	PayUAPILogin   = payu.APILogin

	LyraSiteID        = lyra.SiteID
	LyraKey           = lyra.TestKey       // signs TEST forms
	LyraProductionKey = lyra.ProductionKey // signs PRODUCTION forms

	LyraPassword           = lyra.TestPassword       // opens the REST API in TEST mode
	LyraProductionPassword = lyra.ProductionPassword // opens it in PRODUCTION mode
)

// Checkout is a payment form that a gateway has accepted. It has an ID, a
// Gateway, the shop's Reference (referenceCode or vads_order_id), an Amount in
// minor units and a Currency in ISO 4217 letters.
type Checkout = sim.Checkout

// FormError says why a gateway refuses a form: the gateway's error Code (PayU
// has none), the Field, the Problem and, for a bad signature, the SignedText
// that was expected, with the key masked.
type FormError = sim.FormError

// Outcome is how a try at paying ends.
type Outcome = sim.Outcome

// The outcomes.
const (
	Approve Outcome = sim.Approve // a card is approved
	Decline Outcome = sim.Decline // a card is declined
	Pending Outcome = sim.Pending // the buyer takes a voucher, to pay in cash
	Abandon Outcome = sim.Abandon // the buyer cancels
)

// Return is how the browser goes back to the shop: by Method, to URL, with the
// gateway's Fields. For GET, the URL already has the fields in its query.
// Method and URL are empty if the form named no URL to return to.
type Return = sim.Return

// Transaction is a line of the ledger. It has the ID that the gateway's
// messages give it, a Gateway, Reference, Kind and State, an Amount in minor
// units, a Currency, and the ID of the Parent that it reverses, if any.
type Transaction = sim.Transaction

// TransactionFilter selects transactions by Gateway and Reference. An empty
// member matches all.
type TransactionFilter = sim.TransactionFilter

// Kind says which way a transaction moves money.
type Kind = sim.Kind

// The kinds of transaction.
const (
	KindCharge     Kind = sim.KindCharge
	KindRefund     Kind = sim.KindRefund
	KindChargeback Kind = sim.KindChargeback
)

// State is where a transaction stands.
type State = sim.State

// The states of a transaction.
const (
	StatePending    State = sim.StatePending
	StateAuthorized State = sim.StateAuthorized
	StateApproved   State = sim.StateApproved
	StateDeclined   State = sim.StateDeclined
	StateExpired    State = sim.StateExpired
	StateVoided     State = sim.StateVoided
)

// Action is something that happens to a transaction at the gateway. It has a
// Type and an Amount in minor units, where zero means the whole transaction.
type Action = sim.Action

// ActionType names an [Action].
type ActionType = sim.ActionType

// The actions that settle a whole pending or authorized transaction.
const (
	ActionApprove ActionType = sim.ActionApprove
	ActionDecline ActionType = sim.ActionDecline
	ActionExpire  ActionType = sim.ActionExpire
)

// The actions that take a charge back. With no Amount, a refund or a dispute is
// for all that remains.
const (
	ActionRefund      ActionType = sim.ActionRefund      // made in the gateway's panel, and approved at once
	ActionVoid        ActionType = sim.ActionVoid        // releases an authorization, or an uncaptured Izipay payment
	ActionDispute     ActionType = sim.ActionDispute     // opens a pending chargeback
	ActionLoseDispute ActionType = sim.ActionLoseDispute // approves the chargeback
	ActionWinDispute  ActionType = sim.ActionWinDispute  // declines the chargeback
	ActionFailCapture ActionType = sim.ActionFailCapture // fails the capture of an authorised Izipay payment
)

// Fault breaks API calls in the way that its Type says. Gateway, Calls and
// Reference select the calls; an empty one matches all. Times is how many to
// break: 0 means one, and -1 all until [Sandbox.ClearFaults].
type Fault = sim.Fault

// FaultType is a way in which an API call breaks.
type FaultType = sim.FaultType

// The types of fault.
const (
	FaultLoseAnswer  FaultType = sim.FaultLoseAnswer  // carried out, then the connection closes
	FaultHang        FaultType = sim.FaultHang        // carried out, and never answered
	FaultServerError FaultType = sim.FaultServerError // not carried out; answered with 503
	FaultGarbage     FaultType = sim.FaultGarbage     // carried out, and answered with 200 and HTML
)

// CallKind groups API calls by what they ask for.
type CallKind = sim.CallKind

// The kinds of call.
const (
	CallCharge  CallKind = sim.CallCharge // sales and authorizations
	CallRefund  CallKind = sim.CallRefund
	CallCapture CallKind = sim.CallCapture // captures and voids
	CallQuery   CallKind = sim.CallQuery
	CallOther   CallKind = sim.CallOther // pings, lists, tokens and unreadable requests
)

// Delivery disturbs notifications. Drop loses them, Hold keeps them for
// [Sandbox.Deliver], and Delay sends them later on the sandbox's clock; the
// first of these that is set applies. Repeat follows the first call with that
// many identical copies.
type Delivery = sim.Delivery

// Notification is a message from a gateway to the shop's server. It has an ID,
// a Gateway, Reference and URL, the Body of its first call, a State and Tries.
type Notification = sim.Notification

// Try is one call to the shop's server: when it was made (At), the HTTP Status
// and first 256 bytes of the Reply, or the Error that prevented them.
type Try = sim.Try

// NotificationState is how far a notification has got.
type NotificationState = sim.NotificationState

// The states of a notification.
const (
	NotificationQueued    NotificationState = sim.NotificationQueued // delayed, or its first call is under way
	NotificationHeld      NotificationState = sim.NotificationHeld
	NotificationDropped   NotificationState = sim.NotificationDropped
	NotificationRetrying  NotificationState = sim.NotificationRetrying
	NotificationDelivered NotificationState = sim.NotificationDelivered
	NotificationFailed    NotificationState = sim.NotificationFailed // the gateway has given up
)
