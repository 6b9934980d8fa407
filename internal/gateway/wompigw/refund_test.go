package wompigw

import (
	"slices"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

var (
	approved = data(201, `{"id":1523,"status":"APPROVED"}`)
	declined = data(201, `{"id":1523,"status":"DECLINED"}`)
	tooLate  = answer{422, `{"error":{"type":"UNPROCESSABLE","reason":"too late"}}`}
	lost     = answer{504, ""}
)

func TestAVoidOrRefundIsSentOnceAndCountedOnce(t *testing.T) {
	const succeeded, pending, failed = payment.RefundSucceeded, payment.RefundPending, payment.RefundFailed
	for name, c := range map[string]struct {
		refundAPI bool
		minor     int64
		// void and refund answer the calls that must be made. The charge shows as one status, and then another.
		void, refund answer
		shows, later string
		atOnce       payment.RefundStatus
		end          payment.Status
	}{
		"a void that says APPROVED":     {false, total, approved, answer{}, "VOIDED", "VOIDED", succeeded, payment.Refunded},
		"a void that shows late":        {true, total, answer{201, ""}, answer{}, "APPROVED", "VOIDED", pending, payment.Refunded},
		"a void whose answer is lost":   {true, total, lost, answer{}, "VOIDED", "VOIDED", pending, payment.Refunded},
		"a void that ends in ERROR":     {true, total, data(201, `{"status":"ERROR"}`), answer{}, "APPROVED", "APPROVED", pending, payment.Paid},
		"a void made elsewhere first":   {true, total, tooLate, answer{}, "VOIDED", "VOIDED", succeeded, payment.Refunded},
		"a declined void":               {false, total, declined, answer{}, "APPROVED", "APPROVED", failed, payment.Paid},
		"a late void, then a refund":    {true, total, tooLate, approved, "APPROVED", "APPROVED", succeeded, payment.Refunded},
		"a refund shown as a void":      {true, total, tooLate, approved, "APPROVED", "VOIDED", succeeded, payment.Refunded},
		"a partial refund":              {true, 300000, answer{}, approved, "APPROVED", "APPROVED", succeeded, payment.PartiallyRefunded},
		"a 201 that says DECLINED":      {true, 300000, answer{}, declined, "APPROVED", "APPROVED", failed, payment.Paid},
		"a pending refund":              {true, 300000, answer{}, data(201, `{"id":1,"status":"PENDING"}`), "APPROVED", "APPROVED", pending, payment.Paid},
		"a refund whose answer is lost": {true, 300000, answer{}, lost, "APPROVED", "APPROVED", pending, payment.Paid},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, c.refundAPI)
			f.pay()
			f.after = map[string]answer{voidOne: c.void, refundIt: c.refund, readOne: data(200, charge(c.shows)), search: list(charge(c.later))}
			if err := f.refund(c.minor); err != nil || f.p.Refunds[0].Status != c.atOnce {
				t.Fatalf("got %+v, %v", f.p.Refunds, err)
			}
			f.queryShows(c.end)
			f.queryShows(c.end)
			posts := slices.DeleteFunc([]string{voidOne, refundIt}, func(call string) bool { return f.after[call].status == 0 })
			if c.end == payment.Paid {
				c.minor = 0
			}
			if !slices.Equal(f.posts, posts) || len(f.p.Refunds) != 1 || f.p.Refunded.Minor() != c.minor {
				t.Errorf("posted %v, refunded %v in %+v", f.posts, f.p.Refunded, f.p.Refunds)
			}
		})
	}
}

func TestWithoutTheRefundAPIFailuresNameTheSetting(t *testing.T) {
	f := newFixture(t, false)
	f.pay()
	f.answers[voidOne] = tooLate
	if err := f.refund(total); err != nil || !strings.Contains(f.p.Refunds[0].Failure, "refund_api") {
		t.Errorf("a late void: got %+v, %v", f.p.Refunds, err)
	}
	if err := f.refund(300000); err == nil || !strings.Contains(err.Error(), "refund_api") || len(f.posts) != 1 {
		t.Errorf("a part: got %v after %v", err, f.posts)
	}
}
