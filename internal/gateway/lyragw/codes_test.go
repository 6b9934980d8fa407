package lyragw

import (
	"net/http"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

func TestAStatusMeansTheSameInEveryKindOfMessage(t *testing.T) {
	for status, state := range map[string]string{
		"AUTHORISED":                        "approved",
		"CAPTURED":                          "approved",
		"AUTHORISED_TO_VALIDATE":            "authorized",
		"PRE_AUTHORISED":                    "authorized",
		"PRE_AUTHORIZED":                    "authorized",
		"WAITING_AUTHORISATION":             "pending revocable",
		"WAITING_AUTHORISATION_TO_VALIDATE": "pending revocable",
		"WAITING_FOR_PAYMENT":               "pending",
		"UNDER_VERIFICATION":                "pending",
		"INITIAL":                           "pending",
		"SUSPENDED":                         "pending",
		"ABANDONED":                         "abandoned",
		"NOT_CREATED":                       "abandoned",
		"REFUSED":                           "declined declined",
		"CANCELLED":                         "voided",
		"EXPIRED":                           "lapsed",
		"CAPTURE_FAILED":                    "capture_failed",
		// A card check moves no money, and an unknown status settles nothing.
		"ACCEPTED":     "",
		"A_NEW_STATUS": "",
	} {
		t.Run(status, func(t *testing.T) {
			f, want := newFixture(t, nil), ""
			if state != "" {
				want = "charge sale " + state
			}
			equal(t, describe(f.notify(fields{"trans_status": status})), want)
			equal(t, describe(f.translate(f.port.Page.ReadReturn(notification(fields{"trans_status": status, "url_check_src": ""})))), want)
			equal(t, describe(f.translate(f.port.Page.ReadNotification(restNotification(password, record{status: status})))), want)
			equal(t, describe(f.query(record{status: status})), want)
		})
	}
}

func TestWhyACardWasRefused(t *testing.T) {
	for name, c := range map[string]struct {
		changes fields
		want    payment.Reason
	}{
		"no funds":                 {fields{"auth_result": "51"}, payment.ReasonFunds},
		"an expired card":          {fields{"auth_result": "54"}, payment.ReasonCardExpired},
		"do not honour":            {fields{"auth_result": "05"}, payment.ReasonDeclined},
		"3-D Secure failed":        {fields{"threeds_status": "N", "auth_result": "05"}, payment.ReasonAuthentication},
		"a greylisted card":        {fields{"extra_result": "03"}, payment.ReasonRisk},
		"risk checks that passed":  {fields{"extra_result": "00"}, payment.ReasonDeclined},
		"the issuer's word stands": {fields{"extra_result": "03", "auth_result": "51"}, payment.ReasonFunds},
	} {
		t.Run(name, func(t *testing.T) {
			equal(t, only(t, newFixture(t, nil).notify(with(c.changes, fields{"trans_status": "REFUSED"}))).Reason, c.want)
		})
	}
}

func TestHowAnErrorEndsACallThatMovesMoney(t *testing.T) {
	const toConfirm = "refused, for a query to confirm"
	for name, c := range map[string]struct {
		answer answer
		want   string
	}{
		"wrong credentials":          {refusal("INT_905"), "failed"},
		"a 401":                      {answer{http.StatusUnauthorized, ""}, "failed"},
		"a contract without refunds": {refusal("PSP_043"), "failed"},
		"an unpaid transaction":      {refusal("PSP_083"), "failed"},
		"too early":                  {refusal("PSP_076"), "not sent"},
		"too many calls":             {refusal("PSP_099"), "not sent"},
		"a declined refund":          {refusal("PSP_101"), toConfirm},
		"a code that is not listed":  {refusal("PSP_777"), toConfirm},
		"not found, or a fault":      {refusal("PSP_010"), "unknown"},
		"a technical fault":          {refusal("PSP_999"), "unknown"},
		"an unknown status":          {credit.in("A_NEW_STATUS").answer(), "unknown"},
		"an outage":                  {outage, "unknown"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, nil, paid)
			f.answers[getSale], f.answers[refundSale] = record{status: "CAPTURED"}.answer(), c.answer
			equal(t, ending(f.port.Refunder.Refund(t.Context(), f.p, refundOf(5000))), c.want)
			f.called(getSale, refundSale)
		})
	}
}
