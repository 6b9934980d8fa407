package mercadopago

import (
	"cmp"
	"encoding/json"
	"fmt"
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
}

type handler func(request) (status int, answer any)

func (s *simulator) Endpoints() map[string]sim.Endpoint {
	return map[string]sim.Endpoint{
		"GET /users/me":                          s.endpoint(sim.CallOther, showSeller),
		"POST " + preferencesPath:                s.endpoint(sim.CallOther, s.createPreference),
		"GET " + preferencesPath + "/{id}":       s.endpoint(sim.CallOther, ownedPreference(showPreference)),
		"PUT " + preferencesPath + "/{id}":       s.endpoint(sim.CallOther, ownedPreference(updatePreference)),
		"GET /v1/payments/search":                s.endpoint(sim.CallQuery, s.search),
		"GET /v1/payments/{id}":                  s.endpoint(sim.CallQuery, owned(showPayment)),
		"PUT /v1/payments/{id}":                  s.endpoint(sim.CallCapture, owned(cancelPayment)),
		"POST /v1/payments/{id}/refunds":         s.endpoint(sim.CallRefund, keyed(owned(s.createRefund))),
		"GET /v1/payments/{id}/refunds":          s.endpoint(sim.CallQuery, owned(listRefunds)),
		"GET /v1/payments/{id}/refunds/{refund}": s.endpoint(sim.CallQuery, owned(showRefund)),
	}
}

func (s *simulator) endpoint(kind sim.CallKind, handle handler) sim.Endpoint {
	return func(received *http.Request, body []byte) sim.Call {
		token, bearer := strings.CutPrefix(received.Header.Get("Authorization"), "Bearer ")
		id := received.PathValue("id")
		r := request{received, body, sellers[token], s.payments[id], s.preferences[id]}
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
		return r.preference.Reference
	}
	var named struct {
		Reference string `json:"external_reference"`
	}
	_ = json.Unmarshal(r.body, &named) // the handler reports a body that cannot be read
	return cmp.Or(named.Reference, r.URL.Query().Get("external_reference"))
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
		"id": r.seller.id, "nickname": "TESTUSER" + digits(r.seller.id),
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
	if err := json.Unmarshal(body, into); err != nil {
		return badRequest(0, "%s", sim.BodyProblem(err))
	}
	return nil
}
