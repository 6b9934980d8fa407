package sandbox

import (
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Quirk is something that a gateway does only for some shops, or only at times.
// Several rest on inference; each gateway's page in docs/sandbox/ says which.
type Quirk string

// The quirks.
const (
	// QuirkQueriesRefused refuses queries at PayU, Izipay and Mercado Pago, while the credentials still pass their
	// check. At Izipay it covers every Transaction service.
	QuirkQueriesRefused = Quirk(sim.QuirkQueriesRefused)
	// QuirkProviderError has PayU answer ERROR, and make no order, for a direct charge that is not by card.
	QuirkProviderError = Quirk(sim.QuirkProviderError)
	// QuirkRequiredFields has PayU demand the payer's details that some countries and methods call for, Izipay
	// demand a cart that is complete and adds up, and Wompi's direct API demand the consent on personal data.
	QuirkRequiredFields = Quirk(sim.QuirkRequiredFields)
	// QuirkRefundDeclined has PayU's review decline a refund asked for by API, without MANUAL_REFUND.
	QuirkRefundDeclined = Quirk(sim.QuirkRefundDeclined)
	// QuirkNewestOnly has PayU list only an order's newest transaction.
	QuirkNewestOnly = Quirk(sim.QuirkNewestOnly)
	// QuirkConvertedValue has PayU's queries give the transactions of a USD order in the account's currency.
	QuirkConvertedValue = Quirk(sim.QuirkConvertedValue)
	// QuirkSlowCash keeps a PayU voucher pending for two days past its deadline.
	QuirkSlowCash = Quirk(sim.QuirkSlowCash)
	// QuirkPreAuthorization makes an approved Izipay card payment PRE_AUTHORISED until it is captured, 12 hours
	// later.
	QuirkPreAuthorization = Quirk(sim.QuirkPreAuthorization)
	// QuirkOtherCash makes Izipay's [Pending] an EFECTY voucher, with paymentMethodDetails instead of cardDetails.
	QuirkOtherCash = Quirk(sim.QuirkOtherCash)
	// QuirkNoToken has Izipay keep a subscription's token to itself.
	QuirkNoToken = Quirk(sim.QuirkNoToken)
	// QuirkPoints has Wompi's [Approve] pay half with points and half with Nequi, and [Pending] pay only the points.
	QuirkPoints = Quirk(sim.QuirkPoints)
	// QuirkQR makes [Pending] a Bancolombia QR at Wompi and a Pix code at Mercado Pago.
	QuirkQR = Quirk(sim.QuirkQR)
	// QuirkBankTransfer makes [Pending] a PSE transfer at Wompi and Mercado Pago.
	QuirkBankTransfer = Quirk(sim.QuirkBankTransfer)
	// QuirkNoFunds makes [Decline] a lack of funds at Wompi, and a spending limit at Mercado Pago.
	QuirkNoFunds = Quirk(sim.QuirkNoFunds)
	// QuirkYape has Mercado Pago's [Approve] and [Decline] pay with Yape.
	QuirkYape = Quirk(sim.QuirkYape)
	// QuirkSlowRefund keeps a Mercado Pago refund asked for by API in process for ten minutes. Meanwhile only a
	// request with X-Render-In-Process-Refunds sees it.
	QuirkSlowRefund = Quirk(sim.QuirkSlowRefund)
	// QuirkTaxAdded has Mercado Pago charge a preference's taxes on top of its price.
	QuirkTaxAdded = Quirk(sim.QuirkTaxAdded)
	// QuirkUnlistedRefunds has PayU and Mercado Pago list no refunds for a payment that is refunded in full.
	QuirkUnlistedRefunds = Quirk(sim.QuirkUnlistedRefunds)
	// QuirkTwoCards has Mercado Pago's [Decline] authorize one card for half, and cancel it a minute later as the
	// second card is rejected.
	QuirkTwoCards = Quirk(sim.QuirkTwoCards)
	// QuirkChargebackTopic has Mercado Pago announce disputes only under topic_chargebacks_wh.
	QuirkChargebackTopic = Quirk(sim.QuirkChargebackTopic)
	// QuirkInstantRefund has PayU approve a refund in its reply, with no review.
	QuirkInstantRefund = Quirk(sim.QuirkInstantRefund)
	// QuirkPendingVoid keeps PayU's void of an authorization under review for a minute.
	QuirkPendingVoid = Quirk(sim.QuirkPendingVoid)
	// QuirkVoidOfSale has PayU void a captured sale, after a minute's review, instead of refusing.
	QuirkVoidOfSale = Quirk(sim.QuirkVoidOfSale)
	// QuirkAwaitingPSE gives a pending PSE charge at PayU the response code PENDING_AWAITING_PSE_CONFIRMATION.
	QuirkAwaitingPSE = Quirk(sim.QuirkAwaitingPSE)
	// QuirkPrivateReads has Wompi answer 404 to whoever reads a transaction without the private key.
	QuirkPrivateReads = Quirk(sim.QuirkPrivateReads)
)

// AddQuirk gives a quirk to the orders with exactly that reference or, if it is
// empty, to every order and every call. It fails only if the quirk is unknown.
func (s *Sandbox) AddQuirk(quirk Quirk, reference string) error {
	return s.world.AddQuirk(sim.Quirk(quirk), reference)
}

// ClearQuirks removes all quirks. The transactions that they made stay as they are.
func (s *Sandbox) ClearQuirks() { s.world.ClearQuirks() }
