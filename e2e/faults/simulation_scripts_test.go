package faults

import (
	"math/rand/v2"
	"time"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/sandbox"
)

// simScript is what a buyer does at the gateway, and what that comes to.
type simScript struct {
	name  string
	quirk sandbox.Quirk
	// order changes the usual one, and life its expiry.
	order Object
	life  time.Duration
	// direct is a method that is tried through the API before anything else.
	direct string
	// outcomes are the tries on the hosted page. byCard sends a card directly instead.
	outcomes []sandbox.Outcome
	byCard   bool
	// later is what then becomes of the last charge, in order.
	later []sandbox.ActionType
	// voids has the shop authorize a card, and later cancel.
	voids bool
	// refunds says when the shop may ask for any.
	refunds refundTimes

	// charges counts those that the ledger ends with as approved or voided, and tenths is how much of the order they pay.
	charges, tenths int64
	// status is set where it does not follow from what was paid and kept.
	status payment.Status
	review payment.Flag
}

type refundTimes int

const (
	anyTime refundTimes = iota
	afterCapture
	never
)

var (
	approve        = []sandbox.Outcome{sandbox.Approve}
	declineApprove = []sandbox.Outcome{sandbox.Decline, sandbox.Approve}
	leavePending   = []sandbox.Outcome{sandbox.Pending}
	manualCapture  = Object{"capture": "manual"}
	isPaid         = []sandbox.ActionType{sandbox.ActionApprove}
)

var usualScripts = []simScript{
	{name: "approve", outcomes: approve, charges: 1, tenths: 10},
	{name: "decline, approve", outcomes: declineApprove, charges: 1, tenths: 10},
	{name: "cash paid", outcomes: leavePending, later: isPaid, charges: 1, tenths: 10},
	{name: "cash expired", outcomes: leavePending, later: []sandbox.ActionType{sandbox.ActionExpire}},
	{name: "abandon", outcomes: []sandbox.Outcome{sandbox.Abandon}},
}

// gatewayScripts are for what only one gateway does. A script with no name goes by its quirk's.
var gatewayScripts = map[string][]simScript{
	"payu": {
		{name: "direct card", byCard: true, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkProviderError, direct: "efecty", outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkRequiredFields, order: WithDocument, direct: "pse", later: isPaid, refunds: never, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkSlowCash, life: 6 * time.Hour, direct: "efecty", later: isPaid, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkConvertedValue, order: Object{"amount": "20", "currency": "USD"}, outcomes: approve, refunds: never, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkRefundDeclined, outcomes: approve, refunds: afterCapture, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkInstantRefund, outcomes: approve, refunds: afterCapture, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkVoidOfSale, outcomes: approve, refunds: afterCapture, charges: 1, tenths: 10},
		{name: "void", order: manualCapture, voids: true, refunds: never, charges: 1, status: payment.Canceled},
		{quirk: sandbox.QuirkPendingVoid, order: manualCapture, voids: true, refunds: never, charges: 1, status: payment.Canceled},
		{quirk: sandbox.QuirkAwaitingPSE, order: WithDocument, direct: "pse", later: isPaid, refunds: never, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkNewestOnly, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkUnlistedRefunds, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkQueriesRefused, outcomes: approve, charges: 1, tenths: 10},
	},
	"izipay": {
		{quirk: sandbox.QuirkOtherCash, outcomes: leavePending, later: isPaid, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkPreAuthorization, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkQueriesRefused, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkRequiredFields, order: Object{"items": []Object{{"name": "Café", "quantity": 2, "amount": "45"}}}, outcomes: approve, charges: 1, tenths: 10},
	},
	"wompi": {
		{quirk: sandbox.QuirkPoints, outcomes: approve, refunds: never, charges: 2, tenths: 10},
		{name: "points alone", quirk: sandbox.QuirkPoints, outcomes: leavePending, refunds: never, charges: 1, tenths: 5, status: payment.PartiallyPaid, review: payment.FlagAmountMismatch},
		{quirk: sandbox.QuirkQR, outcomes: leavePending, later: isPaid, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkBankTransfer, outcomes: leavePending, later: isPaid, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkPrivateReads, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkNoFunds, outcomes: declineApprove, charges: 1, tenths: 10},
	},
	"mercadopago": {
		{quirk: sandbox.QuirkQR, outcomes: leavePending, later: isPaid, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkYape, outcomes: declineApprove, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkSlowRefund, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkUnlistedRefunds, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkQueriesRefused, outcomes: approve, charges: 1, tenths: 10},
		{quirk: sandbox.QuirkTaxAdded, outcomes: approve, refunds: never, charges: 1, tenths: 10, review: payment.FlagAmountMismatch},
		{quirk: sandbox.QuirkTwoCards, outcomes: []sandbox.Outcome{sandbox.Decline}, charges: 1},
		{
			quirk: sandbox.QuirkChargebackTopic, outcomes: approve, later: []sandbox.ActionType{sandbox.ActionDispute, sandbox.ActionLoseDispute},
			refunds: never, charges: 1, tenths: 10, status: payment.ChargedBack, review: payment.FlagDisputed,
		},
	},
}

// scriptFor gives every other buyer their gateway's own scripts in turn, so that a short run meets them all.
func scriptFor(index int, random *rand.Rand) (account string, script simScript) {
	account = APIAccounts[index%len(APIAccounts)]
	turn := index / len(APIAccounts)
	if turn%2 == 0 || len(gatewayScripts[account]) == 0 {
		return account, oneOf(random, usualScripts...)
	}
	script = gatewayScripts[account][turn/2%len(gatewayScripts[account])]
	if script.name == "" {
		script.name = string(script.quirk)
	}
	return account, script
}
