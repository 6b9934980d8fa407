package payu

import (
	"encoding/json"
	"maps"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const evidenceTime = 3 * day

// openChargeback is the one that waits for a dispute on this charge to end, or nil.
func (t *transaction) openChargeback() *transaction {
	for _, back := range t.order.takenBack {
		if back.kind == chargeback && back.parent == t.id && back.pending() {
			return back
		}
	}
	return nil
}

func (t *transaction) openDispute(amount cents) error {
	if t.openChargeback() != nil {
		return refusal("A dispute is already open")
	}
	if err := t.checkPaid(amount); err != nil {
		return err
	}
	id := sim.RandomUUID()
	t.takeBack(chargeback, sim.KindChargeback, amount, func(back *transaction) {
		if back.verdict != approved {
			back.postDispute(id, "WON")
			return
		}
		back.publish()
		back.postDispute(id, "LOST")
	}).postDispute(id, "NOTIFIED")
	return nil
}

func (t *transaction) closeDispute(onChargeback verdict) error {
	back := t.openChargeback()
	if back == nil {
		return refusal("No dispute is open")
	}
	back.settle(onChargeback)
	return nil
}

// postDispute sends the disputes webhook, which has no signature.
func (t *transaction) postDispute(id, state string) {
	o := t.order
	properties := object{
		"state": state, "reference": o.view.Reference, "reason": "FRAUD", "origin": "BANK",
		"value": t.amount.number(), "currency": o.view.Currency, "fee": 0,
		"creationDate": t.created.UnixMilli(), "notificationDate": t.created.UnixMilli(),
		"maxDeliveryDate": t.created.Add(evidenceTime).UnixMilli(),
	}
	webhook := object{"id": id, "orderId": o.id, "transactionId": t.parent, "frozen": t.pending(), "properties": properties}
	maps.Copy(webhook, properties)
	properties["isFrozen"] = t.pending()
	body, _ := json.Marshal(webhook) // every member can be encoded
	o.core.Notify(sim.Message{
		Policy: disputeWebhooks, Checkout: o.view.Checkout, URL: o.form.Get("confirmationUrl"), PanelFirst: true,
		Build: func(sim.Round, int) string { return string(body) },
	})
}
