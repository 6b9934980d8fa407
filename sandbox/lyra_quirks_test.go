package sandbox_test

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func TestLyraCartMustBeCompleteAndAddUp(t *testing.T) {
	cart := func(changes fields) fields {
		f := fields{
			"vads_nb_products": "1", "vads_product_label0": "Tea", "vads_product_amount0": "2000", "vads_product_qty0": "2",
			"vads_product_ref0": "tea", "vads_product_type0": "FOOD_AND_GROCERY",
			"vads_tax_amount": "720", "vads_shipping_amount": "400", "vads_insurance_amount": "4",
		}
		maps.Copy(f, changes)
		return f
	}
	s := newShop(t)
	s.openLyra(cart(fields{"vads_tax_amount": "", "vads_product_ref0": ""}))
	s.with(sandbox.QuirkRequiredFields)
	for _, c := range [][4]string{
		{"tax_amount", "721", "99", "amount"}, {"tax_amount", "719", "99", "amount"}, {"product_qty0", "999999999999", "99", "amount"},
		{"product_ref0", "", "100", "product_ref0"}, {"product_type0", "", "98", "product_type0"},
		{"product_label0", "", "97", "product_label0"}, {"product_amount0", "0", "102", "product_amount0"},
	} {
		s.wantLyraError(s.lyraForm(cart(fields{"vads_" + c[0]: c[1]})), c[2], "vads_"+c[3])
	}
	s.paid(cart(nil))
	s.paid(fields{"vads_tax_amount": "720"})
	s.wantLedger("charge approved 5124", "charge approved 5124")
}

func TestLyraPreAuthorisationIsCapturedByItselfOrCancelled(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkPreAuthorization)
	kept, dropped := s.paid(fields{"vads_validation_mode": "1"}), s.paid(nil)
	s.rest("Transaction/Validate", kept, failsWith("PSP_011"))
	s.rest("Transaction/Cancel", dropped, fields{"detailedStatus": "CANCELLED"})
	s.advance(11 * time.Hour)
	s.rest("Transaction/Get", kept, fields{"detailedStatus": "PRE_AUTHORISED", "status": "PAID"})
	s.wantLedger("charge authorized 5124", "charge voided 5124")
	s.advance(time.Hour)
	s.rest("Transaction/Get", kept, fields{"detailedStatus": "CAPTURED"})

	s.paid(nil)
	s.act(sandbox.ActionApprove)
	s.wantReceived("vads_trans_status", "PRE_AUTHORISED", "PRE_AUTHORISED", "PRE_AUTHORISED", "CAPTURED")
	s.wantLedger("charge approved 5124", "charge voided 5124", "charge approved 5124")
}

func TestLyraRaisesAPreAuthorisationOnce(t *testing.T) {
	s := newShop(t)
	raise := func(amount, status int) string {
		return s.call("POST transactions/"+s.lastTransaction().ID+"/actions", fmt.Sprintf(`{"type": "raise", "amount": %d}`, amount), status)
	}
	s.paid(nil)
	wantText(t, raise(100, 409), "AUTHORISED")
	s.with(sandbox.QuirkPreAuthorization)
	uuid := s.paid(fields{"vads_amount": "10000"})
	wantText(t, raise(0, 400)+raise(9901, 400), "from 1 to 9900")
	must(t, s.Act(t.Context(), s.lastTransaction().ID, sandbox.Action{Type: sandbox.ActionRaise, Amount: 9900}))
	wantText(t, raise(1, 409), "only once")

	wantFields(t, s.messages()[2], fields{
		"vads_url_check_src": "MERCH_BO", "vads_trans_status": "PRE_AUTHORISED", "vads_amount": "10000", "vads_effective_amount": "19900",
	})
	s.rest("Transaction/Get", uuid, fields{"amount": "19900", "transactionDetails.cardDetails.authorizationResponse.amount": "10000"})
	s.wantLedger("charge approved 5124", "charge authorized 19900")
	s.charge(byCard, nil)
	wantText(t, raise(100, 400), "does not apply at payu")
}

func TestLyraOtherCashHasNoCardDetails(t *testing.T) {
	const details = "transactions.0.transactionDetails.paymentMethodDetails."
	s := newShop(t)
	s.with(sandbox.QuirkOtherCash)
	back := s.pay(s.openLyra(nil), sandbox.Pending)
	wantFields(t, back.Fields, fields{"vads_card_brand": "EFECTY", "vads_trans_status": "WAITING_FOR_PAYMENT", "vads_card_number": ""})
	order := s.rest("Order/Get", `"orderId":"order-1"`, fields{
		details + "effectiveBrand": "EFECTY", details + "legacyTransId": "000001", details + "authorizationResponse.amount": "5124",
	})
	wantNoText(t, order.Encode(), "cardDetails")
	s.wantLedger("charge pending 5124")
	s.act(sandbox.ActionApprove)
	s.wantReceived("vads_trans_status", "WAITING_FOR_PAYMENT", "CAPTURED")
}

func TestLyraSubscriptionRunsThoughItsTokenIsWithheld(t *testing.T) {
	s := newShop(t)
	s.with(sandbox.QuirkNoToken)
	back := s.pay(s.openLyra(subscribing(nil)), sandbox.Approve)
	wantFields(t, back.Fields, fields{"vads_subscription": "plan-1", "vads_recurrence_status": "CREATED"})
	wantAbsent(t, back.Fields, "vads_identifier")
	s.advance(3 * day)
	s.rest("Order/Get", `"orderId":"order-1"`, fields{"transactions.0.paymentMethodToken": "<nil>", "transactions.1.paymentMethodToken": "<nil>"})
	s.saveCard("4970100000000014")
	s.wantReceived("vads_identifier", "", "", "card-1")
	s.wantLedger("charge approved 5124", "charge approved 900")
}
