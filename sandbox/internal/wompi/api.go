package wompi

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

var _ sim.API = (*simulator)(nil)

func (s *simulator) Endpoints() map[string]sim.Endpoint {
	return map[string]sim.Endpoint{
		"GET /v1/transactions":            s.search,
		"GET /v1/transactions/{id}":       s.show,
		"POST /v1/transactions/{id}/void": s.void,
		"POST /v1/refunds":                s.refund,

		"GET /v1/merchants/info":             s.merchantByHeader,
		"GET /v1/merchants/{key}":            s.merchantByPath,
		"GET /v1/pse/financial_institutions": listBanks,
		"POST /v1/tokens/cards":              s.tokenize,
		"POST /v1/transactions":              s.create,
	}
}

// Territory is all of /v1 that Mercado Pago does not claim.
func (*simulator) Territory() []string { return []string{"/v1/"} }

func (*simulator) Reject(_ *http.Request, status int, problem string) (int, any) {
	if status == http.StatusNotFound {
		return notFound()
	}
	return invalid("body", problem)
}

func failure(code int, kind, reason string) (int, any) {
	return code, object{"error": object{"type": kind, "reason": reason}}
}

func notFound() (int, any) {
	return failure(http.StatusNotFound, "NOT_FOUND_ERROR", "La entidad solicitada no existe")
}

func unprocessable(reason string) (int, any) {
	return failure(http.StatusUnprocessableEntity, "UNPROCESSABLE", reason)
}

func refuseVaguely() (int, any) { return unprocessable("La solicitud no pudo ser procesada") }

// fieldError is a member that breaks a rule. The rule is in Spanish where Wompi's own text is known.
type fieldError struct{ field, rule string }

func (e fieldError) reply() (int, any) { return invalid(e.field, e.rule) }

func invalid(field, rule string) (int, any) {
	return http.StatusUnprocessableEntity, object{"error": object{"type": invalidInput, "messages": object{field: []string{rule}}}}
}

func decode(body []byte, into any) *fieldError {
	err := json.Unmarshal(body, into)
	if wrong, isWrongType := errors.AsType[*json.UnmarshalTypeError](err); isWrongType && wrong.Field != "" {
		member, _, _ := strings.Cut(wrong.Field, ".")
		return &fieldError{member, sim.BodyProblem(err)}
	}
	if err != nil {
		return &fieldError{"body", sim.BodyProblem(err)}
	}
	return nil
}

func success(code int, data any) (int, any) { return code, object{"data": data, "meta": object{}} }

func keyOf(r *http.Request) string {
	key, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	return key
}

func refuseKey(key string) (int, any) {
	if strings.HasPrefix(key, "prv_prod_") || strings.HasPrefix(key, "pub_prod_") {
		return failure(http.StatusUnauthorized, invalidToken, "La llave proporcionada no corresponde a este ambiente.")
	}
	return failure(http.StatusUnauthorized, invalidToken, "Llave no válida")
}

// keyed makes a call that only one of the keys carries out.
func keyed(r *http.Request, keys []string, kind sim.CallKind, reference string, do func() (int, any)) sim.Call {
	return sim.Call{Kind: kind, Reference: reference, Refuse: refuseVaguely, Do: func() (int, any) {
		if !slices.ContainsFunc(keys, func(key string) bool { return r.Header.Get("Authorization") == "Bearer "+key }) {
			return refuseKey(keyOf(r))
		}
		return do()
	}}
}

func private(r *http.Request, kind sim.CallKind, reference string, do func() (int, any)) sim.Call {
	return keyed(r, []string{PrivateKey}, kind, reference, do)
}

// public makes a call that a browser can make. The private key works for it too.
func public(r *http.Request, kind sim.CallKind, reference string, do func() (int, any)) sim.Call {
	return keyed(r, []string{PublicKey, PrivateKey}, kind, reference, do)
}

func (s *simulator) referenceOf(id string) string {
	if t := s.transactions[id]; t != nil {
		return t.entry.Reference
	}
	return ""
}

func (s *simulator) void(r *http.Request, body []byte) sim.Call {
	id := r.PathValue("id")
	return private(r, sim.CallCapture, s.referenceOf(id), func() (int, any) {
		t := s.transactions[id]
		if t == nil {
			return notFound()
		}
		asked := struct {
			Amount int64 `json:"amount_in_cents"`
		}{t.entry.Amount}
		if len(body) > 0 && json.Unmarshal(body, &asked) != nil || asked.Amount != t.entry.Amount {
			return invalid("amount_in_cents", "must be absent or the whole amount, in a JSON object")
		}
		if obstacle := t.voidObstacle(); obstacle != "" {
			return unprocessable(obstacle)
		}
		t.void()
		// The outer status is the void's, not the payment's.
		return success(http.StatusCreated, object{"status": approved, "status_message": nil, "transaction": t.describe()})
	})
}

var scenarios = map[string]status{"approved": approved, "declined": declined, "error": errored, "cancelled": cancelled}

// refund has no idempotency: a repeated request refunds again.
func (s *simulator) refund(r *http.Request, body []byte) sim.Call {
	var asked struct {
		TransactionID string `json:"transaction_id"`
		Amount        int64  `json:"amount_in_cents"`
		Reference     string `json:"reference"`
		Scenario      string `json:"test_scenario"`
	}
	unreadable := json.Unmarshal(body, &asked)
	return private(r, sim.CallRefund, s.referenceOf(asked.TransactionID), func() (int, any) {
		t, result := s.transactions[asked.TransactionID], scenarios[cmp.Or(asked.Scenario, "approved")]
		switch {
		case unreadable != nil:
			return invalid("body", "must be a JSON object with an integer amount_in_cents and strings otherwise")
		case asked.TransactionID == "":
			return invalid("transaction_id", "is required")
		case asked.Amount <= 0:
			return invalid("amount_in_cents", "must be more than zero")
		case result == "":
			return invalid("test_scenario", "must be approved, declined, error or cancelled")
		case t == nil:
			return notFound()
		}
		message := t.refundObstacle(asked.Amount)
		if message != "" {
			result = declined
		}
		return success(http.StatusCreated, object{
			"id": t.refund(asked.Amount, result), "v2_refund_id": "v2_refund_" + sim.RandomHex(8),
			"status": result, "status_message": message, "amount_in_cents": asked.Amount,
			"transaction_id": t.entry.ID, "reference": orNull(asked.Reference),
			"created_at": s.core.Now().Format("2006-01-02 15:04:05 MST"),
		})
	})
}
