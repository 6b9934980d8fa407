package sim

// Quirk is something that a gateway does only for some shops, or only at times.
type Quirk string

// The quirks. Package sandbox says what each one does.
const (
	QuirkQueriesRefused   Quirk = "queries_refused"
	QuirkProviderError    Quirk = "provider_error"
	QuirkRequiredFields   Quirk = "required_fields"
	QuirkRefundDeclined   Quirk = "refund_declined"
	QuirkNewestOnly       Quirk = "newest_only"
	QuirkConvertedValue   Quirk = "converted_value"
	QuirkSlowCash         Quirk = "slow_cash"
	QuirkPreAuthorization Quirk = "pre_authorization"
	QuirkOtherCash        Quirk = "other_cash"
	QuirkNoToken          Quirk = "no_token"
	QuirkPoints           Quirk = "points"
	QuirkQR               Quirk = "qr"
	QuirkBankTransfer     Quirk = "bank_transfer"
	QuirkNoFunds          Quirk = "no_funds"
	QuirkYape             Quirk = "yape"
	QuirkSlowRefund       Quirk = "slow_refund"
	QuirkTaxAdded         Quirk = "tax_added"
	QuirkUnlistedRefunds  Quirk = "unlisted_refunds"
	QuirkTwoCards         Quirk = "two_cards"
	QuirkChargebackTopic  Quirk = "chargeback_topic"
	QuirkInstantRefund    Quirk = "instant_refund"
	QuirkPendingVoid      Quirk = "pending_void"
	QuirkVoidOfSale       Quirk = "void_of_sale"
	QuirkAwaitingPSE      Quirk = "awaiting_pse"
	QuirkPrivateReads     Quirk = "private_reads"
)

var knownQuirks = []Quirk{
	QuirkQueriesRefused, QuirkProviderError, QuirkRequiredFields, QuirkRefundDeclined, QuirkNewestOnly,
	QuirkConvertedValue, QuirkSlowCash, QuirkPreAuthorization, QuirkOtherCash, QuirkNoToken, QuirkPoints, QuirkQR,
	QuirkBankTransfer, QuirkNoFunds, QuirkYape, QuirkSlowRefund, QuirkTaxAdded, QuirkUnlistedRefunds,
	QuirkTwoCards, QuirkChargebackTopic, QuirkInstantRefund, QuirkPendingVoid, QuirkVoidOfSale, QuirkAwaitingPSE,
	QuirkPrivateReads,
}

// quirkScope is a quirk and the orders that have it. An empty reference means all.
type quirkScope struct {
	quirk     Quirk
	reference string
}

// HasQuirk reports whether a quirk applies, as of now, to the orders with a reference.
// A call about no order has an empty one.
func (c *Core) HasQuirk(quirk Quirk, reference string) bool {
	return c.quirks[quirkScope{quirk, ""}] || c.quirks[quirkScope{quirk, reference}]
}

// AddQuirk gives a quirk to the orders with a reference or, if it is empty, to every order and call.
func (w *World) AddQuirk(quirk Quirk, reference string) error {
	if err := checkAmong("type", quirk, knownQuirks...); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.core.quirks[quirkScope{quirk, reference}] = true
	return nil
}

// ClearQuirks removes all quirks.
func (w *World) ClearQuirks() {
	w.mu.Lock()
	defer w.mu.Unlock()
	clear(w.core.quirks)
}
