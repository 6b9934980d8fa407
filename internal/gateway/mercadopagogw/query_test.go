package mercadopagogw

import (
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestRejectedThenApprovedThenApprovedAgain(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "rejected", object{"status_detail": "cc_rejected_insufficient_amount", "payment_type_id": "debit_card"})
	f.expect(payment.Declined)
	if charge := f.p.MainCharge(); charge.Reason != payment.ReasonFunds || charge.Method != payment.MethodCard {
		t.Error(charge)
	}
	f.set(2, "approved", nil)
	f.expect(payment.Paid)
	f.set(3, "approved", nil)
	f.expect(payment.Paid, payment.FlagDuplicate)
}

func TestTwoPartialPaymentsAddUp(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "approved", object{"transaction_amount": "60.5"})
	f.expect(payment.PartiallyPaid)
	f.set(2, "approved", object{"transaction_amount": "39.5"})
	f.expect(payment.Paid)
}

func TestAnotherCurrencyDoesNotPay(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "approved", object{"currency_id": "ARS"})
	f.expect(payment.Open, payment.FlagAmountMismatch)
}

func TestApprovalAfterExpiryCountsThoughTheSearchIsStale(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "pending", nil)
	f.expect(payment.Pending)
	f.now = f.now.Add(48 * time.Hour)
	f.set(1, "approved", nil)
	f.expect(payment.Paid, payment.FlagPaidLate)
}

func TestALeadPaysWhileTheSearchIsEmpty(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "approved", object{"unindexed": true})
	f.expect(payment.Open)
	f.p.FollowUp.Leads = []payment.TransactionID{"1"}
	f.expect(payment.Paid)
}

func TestALeadToSomeoneElsesPaymentIsIgnored(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "approved", object{"external_reference": "B-2"})
	f.set(2, "approved", object{"collector_id": 78})
	f.p.FollowUp.Leads = []payment.TransactionID{"1", "2", "404", "null"}
	f.expect(payment.Open)
	for id, want := range map[payment.TransactionID]string{"1": "B-2", "2": "", "404": ""} {
		if got, err := f.Finder.Reference(t.Context(), id); got != want || (err != nil) != (id == "404") {
			t.Errorf("%s: %q, %v", id, got, err)
		}
	}
}

func TestATestSellerPaysNothingOnALiveAccount(t *testing.T) {
	f := setUp(t, "live", "PE")
	f.set(1, "approved", nil)
	f.expect(payment.Open)
	if f.Querier.Ping(t.Context()) == nil || f.start(&payment.Attempt{Reference: "A-1"}) == nil {
		t.Error("the token was accepted")
	}
}

func TestMediationWonThenChargebackLostThenReimbursed(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "in_mediation", nil)
	f.expect(payment.Paid, payment.FlagDisputed)
	f.set(1, "approved", nil)
	f.expect(payment.Paid)
	f.set(1, "charged_back", object{"status_detail": "in_process"})
	f.expect(payment.Paid, payment.FlagDisputed)
	f.set(1, "charged_back", object{"status_detail": "settled"})
	f.expect(payment.ChargedBack, payment.FlagDisputed)
	f.set(1, "charged_back", object{"status_detail": "reimbursed"})
	f.expect(payment.Paid)
}

func TestMediationThatEndsInARefundCountsOnce(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "in_mediation", nil)
	f.expect(payment.Paid, payment.FlagDisputed)
	f.set(1, "refunded", object{"refunds": []object{{"id": 9, "status": "approved", "amount": 100}}})
	f.expect(payment.Refunded)
}

func TestARefundedPaymentNeverPassesForPaid(t *testing.T) {
	f := setUp(t, "test", "PE")
	f.set(1, "refunded", nil)
	f.expect(payment.Open, payment.FlagUnlistedRefund)
	f.set(1, "refunded", object{"listed": []object{{"id": 9, "status": "approved", "amount": 100}}})
	f.expect(payment.Refunded)
}
