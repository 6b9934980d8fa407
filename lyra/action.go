package lyra

import (
	"cmp"
	"regexp"
)

// Action is what a form asks of the buyer (vads_page_action). The zero value is a payment, by a saved card if
// Payment.Token is set.
//
// An action that saves a card needs Buyer.Email. One that does not pay sends no TransID, amounts, Capture or Cart,
// so match its notification by Order.ID and confirm it over REST.
type Action string

// The actions. The fields that the three forms of paying and saving need are inferred from the others.
const (
	// ActionRegister saves a card. Of Payment.Amount it needs only the currency.
	ActionRegister Action = "REGISTER"
	// ActionRegisterUpdate replaces the card behind Payment.Token.
	ActionRegisterUpdate Action = "REGISTER_UPDATE"
	// ActionRegisterPay pays and saves the card.
	ActionRegisterPay Action = "REGISTER_PAY"
	// ActionAskRegisterPay pays, and saves the card if the buyer agrees.
	ActionAskRegisterPay Action = "ASK_REGISTER_PAY"
	// ActionRegisterUpdatePay pays and replaces the card behind Payment.Token.
	ActionRegisterUpdatePay Action = "REGISTER_UPDATE_PAY"
	// ActionSubscribe starts a subscription on Payment.Token, and charges nothing now.
	ActionSubscribe Action = "SUBSCRIBE"
	// ActionRegisterSubscribe saves a card and starts a subscription, and charges nothing now.
	ActionRegisterSubscribe Action = "REGISTER_SUBSCRIBE"
	// ActionRegisterPaySubscribe pays, saves the card and starts a subscription.
	ActionRegisterPaySubscribe Action = "REGISTER_PAY_SUBSCRIBE"

	actionPayment Action = "PAYMENT"
)

var actions = map[Action]struct{ pays, saves, needsToken, subscribes bool }{
	actionPayment:              {pays: true},
	ActionRegister:             {saves: true},
	ActionRegisterUpdate:       {saves: true, needsToken: true},
	ActionRegisterPay:          {pays: true, saves: true},
	ActionAskRegisterPay:       {pays: true, saves: true},
	ActionRegisterUpdatePay:    {pays: true, saves: true, needsToken: true},
	ActionSubscribe:            {needsToken: true, subscribes: true},
	ActionRegisterSubscribe:    {saves: true, subscribes: true},
	ActionRegisterPaySubscribe: {pays: true, saves: true, subscribes: true},
}

var gatewayToken = regexp.MustCompile(`^[A-Za-z0-9]{32}$`)

func (w *writer) action(p Payment, brand Brand) {
	action := cmp.Or(p.Action, actionPayment)
	does, known := actions[action]
	if !known {
		w.fail("page_action", string(action), "must be empty or one of the Action constants")
	}
	w.set("page_action", string(action))

	switch {
	case does.pays:
		w.charge(p, brand)
	case p.Installments != (Installments{}) || len(p.Schedule) > 0:
		w.fail("payment_config", "", "needs an action that pays, not "+string(action))
	case action == ActionRegister:
		w.useCurrency("currency", p.Amount.Currency(), brand)
		w.set("currency", w.currency.Numeric())
	}

	w.put("identifier", p.Token, reference)
	if does.needsToken {
		w.require("identifier")
	} else if does.saves && gatewayToken.MatchString(p.Token) {
		w.fail("identifier", "", "must not be 32 letters and digits when it names a new card")
	}
	if does.saves && p.Buyer.Email == "" {
		w.fail("cust_email", "", "is required")
	}

	if does.subscribes {
		w.subscription(p.Subscription, p.Time, brand)
	} else if p.Subscription != (Subscription{}) {
		w.fail("page_action", string(action), "must be one that subscribes, since a Subscription is given")
	}
}
