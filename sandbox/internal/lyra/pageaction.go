package lyra

import (
	"regexp"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// pageAction is what a vads_page_action asks for.
type pageAction struct {
	pays, saves, updates, subscribes bool
	needs                            string // mandatory fields
}

const (
	toPay       = " trans_id payment_config amount currency"
	toSubscribe = " sub_amount sub_currency sub_desc sub_effect_date"
)

var pageActions = map[string]pageAction{
	"PAYMENT":                {pays: true, needs: toPay},
	"REGISTER":               {saves: true, needs: "cust_email currency"},
	"REGISTER_UPDATE":        {updates: true, needs: "cust_email identifier"},
	"REGISTER_PAY":           {pays: true, saves: true, needs: "cust_email" + toPay},
	"ASK_REGISTER_PAY":       {pays: true, saves: true, needs: "cust_email" + toPay},
	"REGISTER_UPDATE_PAY":    {pays: true, updates: true, needs: "cust_email identifier" + toPay},
	"SUBSCRIBE":              {subscribes: true, needs: "identifier" + toSubscribe},
	"REGISTER_SUBSCRIBE":     {saves: true, subscribes: true, needs: "cust_email" + toSubscribe},
	"REGISTER_PAY_SUBSCRIBE": {pays: true, saves: true, subscribes: true, needs: "cust_email" + toPay + toSubscribe},
}

func (f form) action() pageAction { return pageActions[f.get("page_action")] }

func (f form) checkAction() error { return f.require(strings.Fields(f.action().needs), "") }

// token is a saved card.
type token struct {
	id                 string
	means              means
	order              *order // in which it was saved
	created, cancelled time.Time
}

var gatewayToken = regexp.MustCompile(`^[0-9A-Za-z]{32}$`)

// saveCard keeps a transaction's card, under a new id if none is given.
func (t *transaction) saveCard(id string) {
	if id == "" {
		id = sim.RandomHex(16)
	}
	s := t.order.shop
	t.token = &token{id: id, means: t.means, order: t.order, created: s.core.Now()}
	s.tokens[inMode{t.order.mode(), id}] = t.token
}

// tokenOf finds the saved card that a form pays with or replaces, if any.
func (s *simulator) tokenOf(f form) (*token, error) {
	id := f.get("identifier")
	known := s.tokens[inMode{mode(f.get("ctx_mode")), id}]
	switch saves := f.action().saves; {
	case saves && (known != nil || gatewayToken.MatchString(id)):
		return nil, f.refuse("30", "identifier", "must be unused, and not 32 letters or digits like the gateway's own")
	case !saves && id != "" && (known == nil || !known.cancelled.IsZero()):
		return nil, f.refuse("30", "identifier", "must be a token of this mode that has not been cancelled")
	}
	return known, nil
}

// terms reads the subscription that a form asks for.
func (f form) terms() (terms, error) {
	start, err := time.Parse(dayLayout, f.get("sub_effect_date"))
	if err != nil || start.Before(today()) {
		return terms{}, f.refuse("69", "sub_effect_date", formats["sub_effect_date"].rule)
	}
	dates, err := parseRule(f.get("sub_desc"), start)
	if err != nil {
		return terms{}, f.refuse("64", "sub_desc", err.Error())
	}
	return terms{
		id: f.get("subscription"), dates: dates, amount: f.number("sub_amount"), currency: currencies[f.get("sub_currency")],
		initialAmount: f.number("sub_init_amount"), initialCount: f.number("sub_init_amount_number"),
	}, nil
}

// register saves the card and starts the subscription, as far as the form asks and the try allows.
func (s *session) register(t *transaction) {
	action, id := s.form.action(), s.form.get("identifier")
	if !t.verdict.approves() {
		action.report(t.extra, "NOT_CREATED", "NOT_UPDATED")
		return
	}
	action.report(t.extra, "CREATED", "UPDATED")
	switch {
	case action.updates:
		s.token.means = t.means
	case action.saves && s.order.shop.tokens[inMode{s.order.mode(), id}] != nil:
		// Another form took the id while this one was open.
		action.report(t.extra, "NOT_CREATED", "")
		return
	case action.saves:
		t.saveCard(id)
	}
	if action.subscribes {
		t.extra["subscription"] = s.order.subscribe(t.token, s.terms).id
		t.occurs(initial)
	}
}

// report says what became of the form's token and subscription.
func (a pageAction) report(m message, creation, update string) {
	if a.saves {
		m["identifier_status"] = creation
	}
	if a.updates {
		m["identifier_status"] = update
	}
	if a.subscribes {
		m["recurrence_status"] = creation
	}
}
