package mercadopago

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const preferencesPath = "/checkout/preferences"

// request is an API call with what its token and path name.
type request struct {
	*http.Request
	body       []byte
	seller     *seller
	payment    *payment
	preference *preference
	order      *merchantOrder
}

type handler func(request) (status int, answer any)

var _ sim.API = (*simulator)(nil)

func (s *simulator) Endpoints() map[string]sim.Endpoint {
	endpoints := map[string]sim.Endpoint{
		"GET /users/me":                          s.endpoint(sim.CallOther, showSeller),
		"GET /v1/payment_methods":                s.endpoint(sim.CallOther, listMethods),
		"POST " + preferencesPath:                s.endpoint(sim.CallOther, s.createPreference),
		"GET " + preferencesPath + "/search":     s.endpoint(sim.CallOther, s.searchPreferences),
		"GET " + preferencesPath + "/{id}":       s.endpoint(sim.CallOther, ownedPreference(showPreference)),
		"PUT " + preferencesPath + "/{id}":       s.endpoint(sim.CallOther, ownedPreference(updatePreference)),
		"POST /merchant_orders":                  s.endpoint(sim.CallOther, s.createOrder),
		"GET /merchant_orders/search":            s.endpoint(sim.CallQuery, s.searchOrders),
		"GET /merchant_orders/{order}":           s.endpoint(sim.CallQuery, ownedOrder(showOrder)),
		"PUT /merchant_orders/{order}":           s.endpoint(sim.CallOther, ownedOrder(updateOrder)),
		"POST /v1/card_tokens":                   s.endpoint(sim.CallOther, s.tokenize),
		"POST /v1/payments":                      s.endpoint(sim.CallCharge, keyed(s.createPayment)),
		"GET /v1/payments/search":                s.endpoint(sim.CallQuery, s.search),
		"GET /v1/payments/{id}":                  s.endpoint(sim.CallQuery, owned(showPayment)),
		"PUT /v1/payments/{id}":                  s.endpoint(sim.CallCapture, owned(updatePayment)),
		"POST /v1/payments/{id}/refunds":         s.endpoint(sim.CallRefund, keyed(owned(s.createRefund))),
		"GET /v1/payments/{id}/refunds":          s.endpoint(sim.CallQuery, owned(listRefunds)),
		"GET /v1/payments/{id}/refunds/{refund}": s.endpoint(sim.CallQuery, owned(showRefund)),
	}
	// The Node SDK ends some paths with a slash.
	for pattern, endpoint := range maps.Clone(endpoints) {
		endpoints[pattern+"/{$}"] = endpoint
	}
	return endpoints
}

// Territory has the roots of the API's resources, simulated or not. The rest of /v1 is Wompi's.
func (*simulator) Territory() (patterns []string) {
	for root := range strings.FieldsSeq(preferencesPath + ` /merchant_orders /users /oauth /preapproval /preapproval_plan /v1/payments
		/v1/payment_methods /v1/card_tokens /v1/customers /v1/orders /v1/identification_types /v1/chargebacks`) {
		patterns = append(patterns, root, root+"/")
	}
	return patterns
}

func (*simulator) Reject(_ *http.Request, status int, problem string) (int, any) {
	if status == http.StatusNotFound {
		return notFound(problem).reply()
	}
	return badRequest(0, "%s", problem).reply()
}

func (s *simulator) endpoint(kind sim.CallKind, handle handler) sim.Endpoint {
	return func(received *http.Request, body []byte) sim.Call {
		token, bearer := strings.CutPrefix(received.Header.Get("Authorization"), "Bearer ")
		id := received.PathValue("id")
		r := request{received, body, sellers[token], s.payments[id], s.preferences[id], s.orders[received.PathValue("order")]}
		reference := r.reference()
		return sim.Call{Kind: kind, Reference: reference, Refuse: refuseVaguely, Do: func() (int, any) {
			switch {
			case !bearer:
				return refusal{http.StatusUnauthorized, "unauthorized", 5, "the Authorization header must have a Bearer token"}.reply()
			case r.seller == nil:
				return http.StatusUnauthorized, object{"code": "unauthorized", "message": "invalid access token"}
			case kind == sim.CallQuery && s.core.HasQuirk(sim.QuirkQueriesRefused, reference):
				return refusal{http.StatusForbidden, "forbidden", 0, "the access token is not allowed to read payments"}.reply()
			}
			return handle(r)
		}}
	}
}

func (r request) reference() string {
	if r.payment != nil {
		return r.payment.entry.Reference
	}
	if r.preference != nil {
		return r.preference.reference()
	}
	if r.order != nil {
		return r.order.reference()
	}
	var named struct {
		Reference text `json:"external_reference"`
	}
	_ = json.Unmarshal(r.body, &named) // the handler reports a body that cannot be read
	return cmp.Or(string(named.Reference), r.URL.Query().Get("external_reference"))
}

// owned lets through only calls about one of the caller's payments.
func owned(handle handler) handler {
	return func(r request) (int, any) {
		switch {
		case r.payment == nil:
			return refusal{http.StatusNotFound, "not_found", 2000, "Payment not found"}.reply()
		case r.payment.seller != r.seller:
			return refusal{http.StatusForbidden, "forbidden", 4, "the payment belongs to another seller"}.reply()
		}
		return handle(r)
	}
}

func showSeller(r request) (int, any) {
	return http.StatusOK, object{
		"id": r.seller.id, "nickname": r.seller.nickname(),
		"site_id": r.seller.site, "country_id": r.seller.country, "tags": []string{"normal", "test_user"},
	}
}

// refusal is the API's error envelope. Preferences are refused by name, and payments by cause.
type refusal struct {
	status  int
	name    string
	cause   int
	message string
}

func invalid(name, format string, args ...any) *refusal {
	return &refusal{http.StatusBadRequest, name, 0, fmt.Sprintf(format, args...)}
}

func badRequest(cause int, format string, args ...any) *refusal {
	return &refusal{http.StatusBadRequest, "bad_request", cause, fmt.Sprintf(format, args...)}
}

func notFound(message string) *refusal { return &refusal{http.StatusNotFound, "not_found", 0, message} }

func refuseVaguely() (int, any) { return badRequest(0, "the request could not be completed").reply() }

func (f refusal) reply() (int, any) {
	for _, key := range profile.Keys {
		f.message = strings.ReplaceAll(f.message, key, "[key]")
	}
	answer := object{"message": f.message, "error": f.name, "status": f.status, "cause": nil}
	if f.cause != 0 {
		answer["cause"] = []object{{"code": f.cause, "description": f.message}}
	}
	return f.status, answer
}

func decode(body []byte, into any) *refusal {
	err := json.Unmarshal(withoutPHPObjects(body), into)
	if err != nil {
		return badRequest(0, "%s", sim.BodyProblem(err))
	}
	return nil
}

// withoutPHPObjects drops the members that are empty arrays, which is also how PHP writes an empty object.
func withoutPHPObjects(body []byte) []byte {
	var members map[string]json.RawMessage
	if json.Unmarshal(body, &members) != nil {
		return body
	}
	maps.DeleteFunc(members, func(_ string, value json.RawMessage) bool {
		var items []json.RawMessage
		return json.Unmarshal(value, &items) == nil && items != nil && len(items) == 0
	})
	body, _ = json.Marshal(members) // every value has been decoded from JSON
	return body
}
