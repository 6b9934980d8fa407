package lyra

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	createPayment = "Charge/CreatePayment"
	silent        = "SILENT"
)

// The values of responseCode, by which a call can fail inside a SUCCESS.
const (
	responseDone           = 0
	responseNoToken        = 30
	responseNoSubscription = 32
	responseOther          = 99
)

func responseCode(code int) (object, error) {
	return object{"responseCode": code, "_type": "V4/Common/ResponseCodeAnswer"}, nil
}

// formToken opens nothing: the embedded form is not simulated.
func formToken() object {
	return object{"formToken": sim.RandomHex(1024), "_type": "V4/Charge/PaymentForm"}
}

// check covers the members that the Charge services share.
func (r *request) check(needsEmail bool) error {
	switch email := r.Customer.Email; {
	case r.OrderID != "" && !formats["order_id"].holds(r.OrderID):
		return refuse("INT_902", "orderId %.80q %s", r.OrderID, formats["order_id"].rule)
	case r.IPNTargetURL != "" && !formats["url_check"].holds(r.IPNTargetURL):
		return refuse("INT_902", "ipnTargetUrl %.80q %s", r.IPNTargetURL, formats["url_check"].rule)
	case (needsEmail || email != "") && !formats["cust_email"].holds(email):
		return refuse("INT_015", "customer.email %.80q %s", email, formats["cust_email"].rule)
	}
	return checkCurrency(r.Currency)
}

// orderOn puts a request in the form's terms. The buyer is the token's unless the request names one.
func (r *request) orderOn(card *token, amount int64) *order {
	saved, name := card.order.echo, r.Customer.BillingDetails
	fields := message{
		"site_id": r.siteID, "version": "V2", "ctx_mode": string(r.mode), "order_id": r.OrderID, "url_check": r.IPNTargetURL,
		"cust_email": cmp.Or(r.Customer.Email, saved["cust_email"]), "cust_id": cmp.Or(r.Customer.Reference, saved["cust_id"]),
		"cust_first_name": cmp.Or(name.FirstName, saved["cust_first_name"]), "cust_last_name": cmp.Or(name.LastName, saved["cust_last_name"]),
	}
	for key, value := range r.Metadata {
		fields["ext_info_"+key] = value
	}
	return card.order.shop.newOrder(form{card.order.signed(fields), card.order.signer}).followUp(amount, r.Currency)
}

func (s *simulator) createPayment(r *request) (object, error) {
	actions := []string{"PAYMENT", "REGISTER_PAY", "ASK_REGISTER_PAY", "CUSTOMER_WALLET", silent}
	if !slices.Contains(actions, cmp.Or(r.FormAction, "PAYMENT")) {
		return nil, refuse("INT_902", "formAction %.40q must be %s", r.FormAction, strings.Join(actions, " or "))
	}
	amount, err := readAmount(r.Amount, r.Currency)
	if err = cmp.Or(err, r.check(pageActions[r.FormAction].saves)); err != nil {
		return nil, err
	}
	card, err := s.liveToken(r)
	if err != nil && (r.FormAction == silent || r.PaymentMethodToken != "") {
		return nil, err
	}
	if r.FormAction != silent {
		return formToken(), nil
	}
	o, options := r.orderOn(card, amount), r.TransactionOptions.CardOptions
	o.restStyle = true
	if options.ManualValidation == "YES" {
		o.echo["validation_mode"] = "1"
	}
	t := card.charge(o, int64(options.CaptureDelay))
	t.notify(fromPayment)
	return t.payment(), nil
}

func createToken(_ *simulator, r *request) (object, error) { return formToken(), r.check(true) }

func (s *simulator) findToken(r *request) (*token, error) {
	if card := s.tokens[inMode{r.mode, r.PaymentMethodToken}]; card != nil {
		return card, nil
	}
	return nil, refuse("PSP_030", "token not found")
}

func (s *simulator) liveToken(r *request) (*token, error) {
	card, err := s.findToken(r)
	if err == nil && !card.cancelled.IsZero() {
		return nil, refuse("PSP_031", "the token has been cancelled")
	}
	return card, err
}

func (s *simulator) tokenFromTransaction(r *request) (object, error) {
	t := s.byUUID[inMode{r.mode, r.UUID}]
	switch {
	case t == nil:
		return nil, errNoTransaction
	case t.operation != debit || !t.verdict.approves():
		return nil, t.wrongStatus("PSP_035", "make a token from")
	}
	t.saveCard("")
	return t.token.object(), nil
}

func (s *simulator) getToken(r *request) (object, error) {
	card, err := s.findToken(r)
	if err != nil {
		return nil, err
	}
	return card.object(), nil
}

func (s *simulator) cancelToken(r *request) (object, error) {
	card, err := s.liveToken(r)
	if err != nil {
		return nil, err
	}
	card.cancelled = s.core.Now()
	for _, sub := range s.subscriptions {
		if sub.token == card {
			sub.stop(card.cancelled)
		}
	}
	return responseCode(responseDone)
}

func (s *simulator) reactivateToken(r *request) (object, error) {
	card, err := s.findToken(r)
	if err != nil {
		return nil, err
	}
	card.cancelled = time.Time{}
	return responseCode(responseDone)
}

func (s *simulator) createSubscription(r *request) (object, error) {
	amount, badAmount := readAmount(r.Amount, r.Currency)
	initialAmount, badInitial := readAmount(cmp.Or(r.InitialAmount, r.Amount), r.Currency)
	card, badToken := s.liveToken(r)
	if err := cmp.Or(badAmount, badInitial, r.check(false), badToken); err != nil {
		return nil, err
	}
	start, err := time.Parse(time.RFC3339, r.EffectDate)
	if err != nil || start.Before(today()) {
		return nil, refuse("INT_902", "effectDate %.40q must be today or later, written like %s", r.EffectDate, restDate(today()))
	}
	dates, err := parseRule(r.RRule, start.UTC().Truncate(day))
	if err != nil {
		return nil, refuse("PSP_033", "rrule %.80q %v", r.RRule, err)
	}
	o := r.orderOn(card, amount)
	o.notifyURL = card.order.notifyURL
	sub := o.subscribe(card, terms{
		dates: dates, amount: amount, currency: r.Currency, initialAmount: initialAmount, initialCount: int64(r.InitialAmountNumber),
	})
	return object{"subscriptionId": sub.id, "_type": "V4/SubscriptionCreated"}, nil
}

// subscriptionOn finds the newest, since the shop's own ids need not be unique.
func (s *simulator) subscriptionOn(card *token, id string) *subscription {
	for _, sub := range slices.Backward(s.subscriptions) {
		if sub.token == card && sub.id == id {
			return sub
		}
	}
	return nil
}

func (s *simulator) getSubscription(r *request) (object, error) {
	card, err := s.findToken(r)
	if err != nil {
		return nil, err
	}
	sub := s.subscriptionOn(card, r.SubscriptionID)
	if sub == nil {
		return nil, refuse("PSP_032", "subscription not found")
	}
	return sub.object(), nil
}

func (s *simulator) cancelSubscription(r *request) (object, error) {
	now := s.core.Now()
	end, err := time.Parse(time.RFC3339, r.TerminationDate)
	if err != nil && r.TerminationDate != "" {
		return nil, refuse("INT_902", "terminationDate %.40q must be written like %s", r.TerminationDate, restDate(now))
	}
	card := s.tokens[inMode{r.mode, r.PaymentMethodToken}]
	sub := s.subscriptionOn(card, r.SubscriptionID)
	switch {
	case card == nil:
		return responseCode(responseNoToken)
	case sub == nil:
		return responseCode(responseNoSubscription)
	case !sub.endsAt.IsZero() && !sub.endsAt.After(now):
		return responseCode(responseOther)
	}
	sub.stop(latest(end, now))
	return responseCode(responseDone)
}
