package payu_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

func eachReply(t *testing.T, kind string, check func(*testing.T, recordedCase, payu.Client)) {
	eachCase(t, kind, func(t *testing.T, c recordedCase) {
		client, _ := answering(t, 200, c.Raw)
		check(t, c, client)
	})
}

func (c recordedCase) expect(t *testing.T, name string, got any) {
	t.Helper()
	if want := cmp.Or(c.want(name), "null"); cmp.Or(fmt.Sprint(got), "null") != want {
		t.Errorf("%s: got %v, want %s", name, got, want)
	}
}

func (c recordedCase) expectOutcome(t *testing.T, o *payu.Outcome) {
	c.expect(t, "state", o.State.Name())
	c.expect(t, "response_code", o.ResponseCode)
	c.expect(t, "pending_reason", o.PendingReason)
	c.expect(t, "order_id", o.OrderID)
	c.expect(t, "transaction_id", o.TransactionID)
	var keys []string
	_ = json.Unmarshal(c.Expected["extra_keys"], &keys)
	if !slices.Equal(slices.Sorted(maps.Keys(o.Extra)), keys) || strings.Contains(fmt.Sprint(o.Extra, o.TrazabilityCode, o.AuthorizationCode), "[redacted]") {
		t.Errorf("got %+v, want extras %v and no code redacted", o, keys)
	}
}

func TestRecordedPayments(t *testing.T) {
	eachReply(t, "payment_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		c.expectOutcome(t, must(client.Pay(t.Context(), cardCharge())))
	})
}

func TestRecordedRefunds(t *testing.T) {
	eachReply(t, "refund_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		c.expectOutcome(t, must(client.Refund(t.Context(), payu.FollowUp{OrderID: 1, TransactionID: "t1"})))
	})
}

func TestRecordedErrors(t *testing.T) {
	eachReply(t, "error_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		refusal, ok := errors.AsType[*wire.Refusal](client.Ping(t.Context()))
		if !ok {
			t.Fatal("not a refusal")
		}
		c.expect(t, "error", refusal.Message)
	})
}

func TestRecordedPings(t *testing.T) {
	eachReply(t, "ping_reply", func(t *testing.T, _ recordedCase, client payu.Client) {
		if err := client.Ping(t.Context()); err != nil {
			t.Error(err)
		}
	})
}

func TestRecordedBanks(t *testing.T) {
	eachReply(t, "banks_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		if banks := must(client.Banks(t.Context())); strconv.Itoa(len(banks)) != cmp.Or(c.want("real_banks"), c.want("count")) {
			t.Errorf("got %v", banks)
		}
	})
}

func TestRecordedMethods(t *testing.T) {
	eachReply(t, "methods_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		methods := must(client.PaymentMethods(t.Context()))
		odd := slices.ContainsFunc(methods, func(m payu.OfferedMethod) bool { return m.Country != "CO" || !m.Enabled })
		if odd || strconv.Itoa(len(methods)) != cmp.Or(c.want("count"), "0") {
			t.Errorf("got %v", methods)
		}
	})
}

func TestRecordedTokens(t *testing.T) {
	eachReply(t, "token_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		if c.want("count") != "" {
			c.expect(t, "count", len(must(client.Tokens(t.Context(), "p1"))))
			return
		}
		token := must(client.CreateToken(t.Context(), payu.TokenRequest{PayerID: "p1", Method: "VISA", Card: *cardCharge().Card}))
		c.expect(t, "token_id", token.ID)
		c.expect(t, "masked_number", token.MaskedNumber)
		if err := client.RemoveToken(t.Context(), payu.Token{ID: token.ID, PayerID: "p1"}); err != nil {
			t.Error(err)
		}
	})
}

func TestRecordedQueries(t *testing.T) {
	eachReply(t, "query_reply", func(t *testing.T, c recordedCase, client payu.Client) {
		if c.want("orders") == "" {
			outcome := must(client.Transaction(t.Context(), "t1"))
			c.expect(t, "state", outcome.State.Name())
			c.expect(t, "response_code", outcome.ResponseCode)
			return
		}
		var want []struct {
			ID                                 int64 `json:"order_id"`
			Status, Reference, Value, Currency string
			Transactions                       []struct{ ID, Type, Method, State string }
		}
		if err := json.Unmarshal(c.Expected["orders"], &want); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, order := range must(client.OrdersByReference(t.Context(), want[0].Reference)) {
			var transactions []string
			for _, x := range must(client.Order(t.Context(), order.ID)).Transactions {
				transactions = append(transactions, fmt.Sprintf("{%s %s %s %s}", x.ID, x.Type, x.Method, x.State.Name()))
			}
			got = append(got, fmt.Sprintf("{%d %s %s %s %s}", order.ID, order.Status, order.Reference, order.Amount, transactions))
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestRecordedDisputes(t *testing.T) {
	eachCase(t, "dispute_webhook", func(t *testing.T, c recordedCase) {
		dispute := must(payu.ParseDispute([]byte(c.Raw)))
		c.expect(t, "state", dispute.State)
		c.expect(t, "reason", dispute.Reason)
		c.expect(t, "order_id", dispute.OrderID)
		c.expect(t, "transaction_id", dispute.TransactionID)
		if dispute.Amount != must(money.Parse(c.want("value"), money.Currency(c.want("currency")))) || dispute.Deadline.IsZero() {
			t.Errorf("got %+v", dispute)
		}
	})
}
