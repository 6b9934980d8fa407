package lyra

import (
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const restPath = "/api-payment/V4/"

type object = map[string]any

// request has the members of every service's body.
type request struct {
	mode   mode
	siteID string

	Value, UUID, OrderID, Currency, ResolutionMode string
	OperationType                                  operation
	Amount                                         json.Number
	CardUpdate                                     struct {
		Amount   json.Number
		Currency string
	}

	FormAction, PaymentMethodToken, IPNTargetURL string
	Metadata                                     map[string]string
	Customer                                     struct {
		Email, Reference string
		BillingDetails   struct{ FirstName, LastName string }
	}
	TransactionOptions struct {
		CardOptions struct {
			ManualValidation string
			CaptureDelay     uint16
		}
	}

	SubscriptionID, RRule, EffectDate, TerminationDate string
	InitialAmount                                      json.Number
	InitialAmountNumber                                uint16
}

type service struct {
	kind sim.CallKind
	run  func(*simulator, *request) (object, error)
}

var services = map[string]service{
	"Charge/SDKTest":                    {sim.CallOther, sdkTest},
	"Order/Get":                         {sim.CallQuery, (*simulator).getOrder},
	"Transaction/Get":                   {sim.CallQuery, onTransaction(func(t *transaction, _ *request) (*transaction, error) { return t, nil })},
	"Transaction/Validate":              {sim.CallCapture, onTransaction(func(t *transaction, _ *request) (*transaction, error) { return t, t.validate() })},
	"Transaction/Cancel":                {sim.CallCapture, onTransaction(func(t *transaction, _ *request) (*transaction, error) { return t, t.cancel() })},
	"Transaction/CancelOrRefund":        {sim.CallRefund, onTransaction(cancelOrRefund)},
	"Transaction/Refund":                {sim.CallRefund, onTransaction(refund)},
	"Transaction/Update":                {sim.CallRefund, onTransaction(update)},
	createPayment:                       {sim.CallOther, (*simulator).createPayment},
	"Charge/CreateToken":                {sim.CallOther, createToken},
	"Charge/CreateTokenFromTransaction": {sim.CallOther, (*simulator).tokenFromTransaction},
	"Token/Get":                         {sim.CallOther, (*simulator).getToken},
	"Token/Cancel":                      {sim.CallOther, (*simulator).cancelToken},
	"Token/Reactivate":                  {sim.CallOther, (*simulator).reactivateToken},
	"Charge/CreateSubscription":         {sim.CallOther, (*simulator).createSubscription},
	"Subscription/Get":                  {sim.CallOther, (*simulator).getSubscription},
	"Subscription/Cancel":               {sim.CallOther, (*simulator).cancelSubscription},
}

var _ sim.API = (*simulator)(nil)

func (s *simulator) Endpoints() map[string]sim.Endpoint {
	return map[string]sim.Endpoint{"POST " + restPath + "{service...}": s.read}
}

// read answers 200 to everything, a wrong password included.
func (s *simulator) read(received *http.Request, body []byte) sim.Call {
	name := received.PathValue("service")
	r := new(request)
	r.siteID, r.mode = signIn(received)
	unreadable := json.Unmarshal(body, r)
	asked, known := services[name]
	call := sim.Call{Kind: asked.kind, Reference: r.OrderID}
	if !known {
		call.Kind = sim.CallOther
	} else if name == createPayment && r.FormAction == silent {
		call.Kind = sim.CallCharge
	}
	if t := s.byUUID[inMode{r.mode, r.UUID}]; t != nil {
		call.Reference = t.Reference
	}
	run := func() (object, error) {
		switch {
		case r.mode == "":
			return nil, refuse("INT_905", "invalid login or private key")
		case !known:
			return nil, refuse("INT_901", "web service not found")
		case needsRESTOption(name) && s.core.HasQuirk(sim.QuirkQueriesRefused, call.Reference):
			return nil, refuse("PSP_100", "the shop's contract does not include this web service")
		case unreadable != nil:
			return nil, badBody(unreadable)
		}
		return asked.run(s, r)
	}
	call.Do = func() (int, any) {
		answer, err := run()
		return http.StatusOK, s.envelope(received, answer, err)
	}
	call.Refuse = func() (int, any) { return http.StatusOK, s.envelope(received, nil, errVague) }
	return call
}

func (*simulator) Territory() []string { return []string{"/api-payment/"} }

func (s *simulator) Reject(received *http.Request, status int, problem string) (int, any) {
	code := "INT_902"
	if status == http.StatusNotFound {
		code = "INT_901"
	}
	return http.StatusOK, s.envelope(received, nil, refuse(code, "%s", problem))
}

func (s *simulator) envelope(received *http.Request, answer object, err error) object {
	siteID, mode := signIn(received)
	reply := object{
		"webService": received.PathValue("service"), "version": "V4", "applicationVersion": "simulated", "applicationProvider": "MCW",
		"status": "SUCCESS", "answer": answer, "ticket": sim.RandomHex(16), "serverDate": restDate(s.core.Now()),
		"metadata": nil, "mode": orNull(mode), "serverUrl": sim.Origin(received), "_type": "V4/WebService/Response",
	}
	if why, failed := errors.AsType[*refusal](err); failed {
		reply["status"] = "ERROR"
		reply["answer"] = object{
			"errorCode": why.code, "errorMessage": secrets.ReplaceAllString(why.message, "[hidden]"),
			"detailedErrorCode": nil, "detailedErrorMessage": nil,
			"ticket": "null", "shopId": siteID, "_type": "V4/WebService/WebServiceError",
		}
	}
	return reply
}

// needsRESTOption reports whether a contract can leave the service out, though the shop has a password.
func needsRESTOption(service string) bool {
	return service == "Order/Get" || strings.HasPrefix(service, "Transaction/")
}

// errVague has a code that Lyra does not document, so no client can know what it means.
var errVague = refuse("PSP_555", "the request could not be completed")

// secrets covers for a client that puts a key or a card in the wrong member.
var secrets = regexp.MustCompile(`(test|prod)password_\w*|\d{13,}`)

// signIn gives an empty mode for wrong credentials.
func signIn(r *http.Request) (siteID string, _ mode) {
	user, password, _ := r.BasicAuth()
	if user != SiteID && user != demoSiteID {
		return SiteID, ""
	}
	for m, known := range passwords {
		if password == known {
			return user, m
		}
	}
	return user, ""
}

func badBody(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return refuse("INT_902", "%s cannot be a JSON %s", strings.ToLower(wrong.Field), wrong.Value)
	}
	return refuse("INT_902", "%s", sim.BodyProblem(err))
}

// readAmount checks an amount and its currency.
func readAmount(figure json.Number, currency string) (int64, error) {
	if rule := formats["amount"]; !rule.holds(figure.String()) {
		return 0, refuse("INT_009", "amount %.40q %s", figure, rule.rule)
	}
	amount, _ := strconv.ParseInt(figure.String(), 10, 64)
	return amount, checkCurrency(currency)
}

func checkCurrency(letters string) error {
	if currencyNumber(letters) == "" {
		return refuse("INT_010", "currency %.40q must be the ISO 4217 letters of a simulated currency, such as PEN", letters)
	}
	return nil
}

func sdkTest(_ *simulator, r *request) (object, error) {
	return object{"value": r.Value, "_type": "V4/Charge/SDKTestResult"}, nil
}
