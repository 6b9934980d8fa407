package sandbox_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

func (s *shop) followUp(kind string, parent url.Values, amount string) url.Values {
	s.t.Helper()
	if amount != "" {
		amount = `, "additionalValues": {"TX_VALUE": {"value": "` + amount + `"}}`
	}
	return s.api(paymentsPath, envelope("SUBMIT_TRANSACTION", fmt.Sprintf(`"transaction": {"type": %q, "order": {"id": %q}, "parentTransactionId": %q%s}`,
		kind, parent.Get("orderId"), parent.Get("transactionId"), amount)))
}

func TestPayUAuthorizationIsOneLineThatIsCapturedOrVoided(t *testing.T) {
	s := newShop(t)
	held := s.charge(byCard, fields{"type": "AUTHORIZATION"})
	equal(t, "status", s.order(held).Get("status"), "AUTHORIZED")
	wantText(t, s.followUp("REFUND", held, "").Get("error"), "Only a captured payment")
	wantText(t, s.followUp("CAPTURE", held, "50001").Get("error"), "more than")
	captured := s.followUp("CAPTURE", held, "30000")
	line := s.lastTransaction()
	equal(t, "line", fmt.Sprintln(line.ID, line.State, line.Amount), held.Get("transactionId")+" approved 3000000\n")
	wantText(t, s.followUp("VOID", held, "").Get("error"), "open authorization")
	s.followUp("REFUND", captured, "")
	equal(t, "refund", s.lastTransaction().Amount, 3000000)
	equal(t, "parent", s.lastTransaction().Parent, line.ID)

	held = s.charge(byCard, fields{"type": "AUTHORIZATION"})
	s.act(sandbox.ActionVoid)
	equal(t, "state", s.lastTransaction().State, sandbox.StateVoided)
	wantFields(t, s.order(held), fields{"status": "CANCELLED", "transactions.1.type": "VOID"})
}

func TestPayURefundIsHiddenUntilItIsDecided(t *testing.T) {
	s := newShop(t)
	sale := s.charge(byCard, nil)
	wantFields(t, s.followUp("REFUND", sale, ""), fields{"state": "PENDING", "transactionId": "<nil>"})
	wantAbsent(t, s.order(sale), "transactions.1.id")
	wantText(t, s.followUp("REFUND", sale, "").Get("error"), "already registered")
	s.act(sandbox.ActionDecline)
	wantFields(t, s.order(sale), fields{"status": "CAPTURED", "transactions.1.extraParameters.MANUAL_REFUND": "TRUE"})

	wantText(t, s.followUp("PARTIAL_REFUND", sale, "50001").Get("error"), "remains")
	s.followUp("PARTIAL_REFUND", sale, "100")
	s.advance(time.Minute)
	wantFields(t, s.order(sale), fields{"transactions.2.type": "PARTIAL_REFUND", "transactions.2.parentTransactionId": sale.Get("transactionId")})
	wantText(t, s.followUp("PARTIAL_REFUND", sale, "100").Get("error"), "one partial refund")
	s.wantReceived("state_pol", "4", "6", "4")
	s.wantReceived("value", "50000.00", "50000.00", "100.00")
}

func TestPayURefundsNeedACardAndTenMinutesWhenLive(t *testing.T) {
	s := newShop(t)
	transfer := s.charge(byPSE, nil)
	s.act(sandbox.ActionApprove)
	wantText(t, s.followUp("REFUND", transfer, "").Get("error"), "does not allow refunds")

	live := s.api(paymentsPath, strings.Replace(s.chargeBody(byCard, nil), `"test": true`, `"test": false`, 1))
	wantText(t, s.followUp("REFUND", live, "").Get("error"), "10 minutes")
	s.advance(10 * time.Minute)
	equal(t, "state", s.followUp("REFUND", live, "").Get("state"), "PENDING")
}

func TestPayUPanelRefundsCountInTheLedgersUnits(t *testing.T) {
	s := newShop(t)
	sale := s.charge(byCard, fields{"account": "512325", "currency": "CLP"})
	for _, amount := range []int64{20000, 0} {
		must(t, s.Act(t.Context(), sale.Get("transactionId"), sandbox.Action{Type: sandbox.ActionRefund, Amount: amount}))
	}
	s.wantReceived("value", "50000.00", "20000.00", "30000.00")
	equal(t, "status", s.order(sale).Get("status"), "REFUNDED")
	wantText(t, s.call("POST transactions/"+sale.Get("transactionId")+"/actions", `{"type": "refund"}`, 409), "Nothing remains")
}

func TestPayUDisputeGoesToThePanelsURLAndMayEndInAChargeback(t *testing.T) {
	for end, want := range map[sandbox.ActionType][2]string{sandbox.ActionLoseDispute: {"LOST", "CHARGEBACK"}, sandbox.ActionWinDispute: {"WON", "CAPTURED"}} {
		s := newShop(t, func(s *shop, o *sandbox.Options) {
			o.NotifyURLs = map[sandbox.Gateway]string{sandbox.PayU: s.url + "/disputes"}
		})
		sale := s.charge(byCard, nil)
		s.act(sandbox.ActionDispute)
		equal(t, "kind", s.lastTransaction().Kind, sandbox.KindChargeback)
		must(t, s.Act(t.Context(), sale.Get("transactionId"), sandbox.Action{Type: end}))
		s.wantReceived("path", "/notify", "/disputes", "/disputes")
		wantFields(t, s.flat(s.Notifications()[1].Body), fields{"state": "NOTIFIED", "orderId": sale.Get("orderId"), "value": "50000.00"})
		equal(t, "dispute", s.flat(s.Notifications()[2].Body).Get("state"), want[0])
		equal(t, "status", s.order(sale).Get("status"), want[1])
	}
}
