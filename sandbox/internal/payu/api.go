package payu

import (
	"cmp"
	"maps"
	"net/http"
	"regexp"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const (
	paymentsPath = "/payments-api/4.0/service.cgi"
	reportsPath  = "/reports-api/4.0/service.cgi"
)

type object = map[string]any

// command returns the members that its reply has besides code and error.
type command func(*simulator, *request) (object, error)

var paymentCommands = map[text]command{
	"PING":                            func(*simulator, *request) (object, error) { return nil, nil },
	"GET_PAYMENT_METHODS":             listMethods,
	"GET_PAYMENT_METHOD_AVAILABILITY": showMethod,
	"GET_BANKS_LIST":                  listBanks,
	"SUBMIT_TRANSACTION":              (*simulator).submit,
	"CREATE_TOKEN":                    (*simulator).createToken,
	"REMOVE_TOKEN":                    (*simulator).removeToken,
	"GET_TOKENS":                      (*simulator).listTokens,
}

var reportCommands = map[text]command{
	"PING":                           func(*simulator, *request) (object, error) { return found("ping"), nil },
	"ORDER_DETAIL":                   (*simulator).orderByID,
	"ORDER_DETAIL_BY_REFERENCE_CODE": (*simulator).ordersByReference,
	"TRANSACTION_RESPONSE_DETAIL":    (*simulator).transactionByID,
}

var callKinds = map[transactionType]sim.CallKind{
	sale: sim.CallCharge, authorization: sim.CallCharge,
	capture: sim.CallCapture, void: sim.CallCapture,
	refund: sim.CallRefund, partialRefund: sim.CallRefund,
}

var _ sim.API = (*simulator)(nil)

func (s *simulator) Endpoints() map[string]sim.Endpoint {
	return map[string]sim.Endpoint{
		"POST " + paymentsPath: s.endpoint(paymentCommands),
		"POST " + reportsPath:  s.endpoint(reportCommands),
	}
}

func (*simulator) Territory() []string { return []string{"/payments-api/", "/reports-api/"} }

func (*simulator) Reject(received *http.Request, status int, problem string) (int, any) {
	r := &request{path: received.URL.Path, answerInXML: isXML(received, nil)}
	return status, r.envelope(nil, refusal(problem))
}

func (s *simulator) endpoint(commands map[text]command) sim.Endpoint {
	return func(received *http.Request, body []byte) sim.Call {
		r, unreadable := readRequest(received, body)
		call := sim.Call{Kind: r.kind(), Reference: s.referenceOf(r)}
		call.Do = func() (int, any) {
			members, err := s.run(commands, r)
			return http.StatusOK, r.envelope(members, cmp.Or(unreadable, err))
		}
		call.Refuse = func() (int, any) { return http.StatusOK, r.envelope(nil, errVague) }
		return call
	}
}

const errVague = refusal("La solicitud no pudo ser completada")

// inSpanish has the two texts that PayU is known to translate, in its own spelling.
var inSpanish = strings.NewReplacer("Invalid credentials", "Credenciales inválidas", "must not be null", "No puede ser vacio")

// envelope wraps a reply. The API's usual payload is null unless a command fills it.
func (r *request) envelope(members object, err error) any {
	reply := object{"code": "SUCCESS", "error": nil}
	if r.path == reportsPath {
		reply["result"] = nil
	} else {
		reply["transactionResponse"] = nil
	}
	if err == nil {
		maps.Copy(reply, members)
	} else {
		reply["code"] = "ERROR"
		reply["error"] = r.translate(hideSecrets(err.Error()))
	}
	if r.answerInXML {
		return writeXML(r.xmlRoot(err), reply)
	}
	return reply
}

func (r *request) isSpanish() bool { return strings.EqualFold(string(r.Language), "es") }

func (r *request) translate(message string) string {
	if r.isSpanish() {
		return inSpanish.Replace(message)
	}
	return message
}

func (s *simulator) run(commands map[text]command, r *request) (object, error) {
	switch {
	case r.Merchant.APILogin != APILogin || r.Merchant.APIKey != APIKey:
		return nil, refusal("Invalid credentials")
	case r.path == reportsPath && s.core.HasQuirk(sim.QuirkQueriesRefused, s.referenceOf(r)):
		return nil, refusal("The merchant is not allowed to make queries")
	case commands[r.Command] == nil:
		return nil, invalid("command", r.Command, "is not a command of this endpoint")
	}
	return commands[r.Command](s, r)
}

func (r *request) kind() sim.CallKind {
	switch {
	case r.Command == "SUBMIT_TRANSACTION":
		return cmp.Or(callKinds[transactionType(r.Transaction.Type)], sim.CallOther)
	case r.Command != "PING" && reportCommands[r.Command] != nil:
		return sim.CallQuery
	}
	return sim.CallOther
}

func (s *simulator) referenceOf(r *request) string {
	if o := s.orders[string(cmp.Or(r.Transaction.Order.ID, r.Details.OrderID))]; o != nil {
		return o.view.Reference
	}
	if t := s.transactions[string(r.Details.TransactionID)]; t != nil {
		return t.order.view.Reference
	}
	return string(cmp.Or(r.Transaction.Order.ReferenceCode, r.Details.ReferenceCode))
}

func (s *simulator) submit(r *request) (object, error) {
	var do func(*request) (*transaction, error)
	switch r.kind() {
	case sim.CallCharge:
		do = s.chargeDirectly
	case sim.CallOther:
		return nil, invalid("type", r.Transaction.Type, "must be AUTHORIZATION_AND_CAPTURE, AUTHORIZATION, CAPTURE, VOID, REFUND or PARTIAL_REFUND")
	default:
		do = s.followUp
	}
	t, err := do(r)
	if err != nil {
		return nil, err
	}
	return object{"transactionResponse": t.reply()}, nil
}

var longNumber = regexp.MustCompile(`\d{13,19}`)

// hideSecrets covers for a client that puts its key or a card in the wrong member.
func hideSecrets(message string) string {
	return longNumber.ReplaceAllStringFunc(strings.ReplaceAll(message, APIKey, "[key]"), func(digits string) string {
		if sim.IsCardNumber(digits) {
			return keep(sim.Card{Number: digits}).masked
		}
		return digits
	})
}
