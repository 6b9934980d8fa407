package payugw

import "testing"

func TestTheStateDecidesAndTheCodeExplains(t *testing.T) {
	for _, c := range []struct{ number, state, code, want string }{
		{"4", "APPROVED", "APPROVED", "approved"},
		{"4", "APPROVED", "INSUFFICIENT_FUNDS", "approved"},
		{"5", "EXPIRED", "EXPIRED_TRANSACTION", "declined timed_out"},
		{"6", "DECLINED", "APPROVED", "declined declined"},
		{"6", "DECLINED", "ENTITY_DECLINED", "declined declined"},
		{"6", "DECLINED", "A_NEW_CODE", "declined declined"},
		{"6", "DECLINED", "INSUFFICIENT_FUNDS", "declined insufficient_funds"},
		{"6", "DECLINED", "INVALID_CARD", "declined invalid_card"},
		{"6", "DECLINED", "INVALID_EXPIRATION_DATE_OR_SECURITY_CODE", "declined invalid_card"},
		{"6", "DECLINED", "EXPIRED_CARD", "declined expired_card"},
		{"6", "DECLINED", "RESTRICTED_CARD", "declined restricted_card"},
		{"6", "DECLINED", "EXCEEDED_AMOUNT", "declined over_limit"},
		{"6", "DECLINED", "CONTACT_THE_ENTITY", "declined contact_bank"},
		{"6", "DECLINED", "ANTIFRAUD_REJECTED", "declined risk"},
		{"6", "DECLINED", "THREEDS_REJECTED", "declined authentication_failed"},
		{"6", "DECLINED", "BANK_UNREACHABLE", "declined technical_error"},
		{"6", "DECLINED", "ABANDONED_TRANSACTION", "abandoned"},
		// Confirmations give an error as a decline.
		{"6", "ERROR", "PAYMENT_NETWORK_NO_RESPONSE", "declined technical_error"},
	} {
		t.Run(c.state+" "+c.code, func(t *testing.T) {
			f, want := newFixture(t, nil), "charge sale "+c.want
			equal(t, describe(f.confirm(fields{"state_pol": c.number, "response_message_pol": c.code})), want)
			equal(t, describe(f.translate(f.port.Page.ReadReturn(response(fields{"transactionState": c.number, "lapResponseCode": c.code})))), want)
			equal(t, describe(f.query(order("IN_PROGRESS", row{id: "sale", kind: sale.kind, state: c.state, code: c.code}))), want)
		})
	}
}

func TestAnUnfinishedOrUnknownStateSettlesNothing(t *testing.T) {
	for _, state := range []string{"PENDING", "SUBMITTED", "A_NEW_STATE"} {
		equal(t, describe(newFixture(t, nil).query(order("IN_PROGRESS", sale.in(state)))), "charge sale pending")
	}
}
