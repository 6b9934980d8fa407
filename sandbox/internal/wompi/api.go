package wompi

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

func (s *simulator) Endpoints() map[string]sim.Endpoint {
	return map[string]sim.Endpoint{
		"GET /v1/transactions":            s.search,
		"GET /v1/transactions/{id}":       s.show,
		"POST /v1/transactions/{id}/void": s.void,
		"POST /v1/refunds":                s.refund,
	}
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

func invalid(field, rule string) (int, any) {
	return http.StatusUnprocessableEntity, object{"error": object{"type": invalidInput, "messages": object{field: []string{rule}}}}
}

func success(code int, data any) (int, any) { return code, object{"data": data, "meta": object{}} }

// private makes a call that only the private key carries out.
func private(r *http.Request, kind sim.CallKind, reference string, do func() (int, any)) sim.Call {
	return sim.Call{Kind: kind, Reference: reference, Refuse: refuseVaguely, Do: func() (int, any) {
		switch sent := r.Header.Get("Authorization"); {
		case sent == "Bearer "+PrivateKey:
			return do()
		case strings.HasPrefix(sent, "Bearer prv_prod_"):
			return failure(http.StatusUnauthorized, invalidToken, "La llave proporcionada no corresponde a este ambiente.")
		}
		return failure(http.StatusUnauthorized, invalidToken, "Llave no válida")
	}}
}

func (s *simulator) referenceOf(id string) string {
	if t := s.transactions[id]; t != nil {
		return t.entry.Reference
	}
	return ""
}

// about makes a call on the transaction that the path names.
func (s *simulator) about(r *http.Request, kind sim.CallKind, do func(*transaction) (int, any)) sim.Call {
	id := r.PathValue("id")
	return private(r, kind, s.referenceOf(id), func() (int, any) {
		if t := s.transactions[id]; t != nil {
			return do(t)
		}
		return notFound()
	})
}

func (s *simulator) show(r *http.Request, _ []byte) sim.Call {
	return s.about(r, sim.CallQuery, func(t *transaction) (int, any) {
		data := t.describe()
		data["merchant"] = object{"id": merchantID, "name": "Sandbox", "legal_name": "Sandbox S.A.S.", "public_key": PublicKey}
		return success(http.StatusOK, data)
	})
}

func (s *simulator) search(r *http.Request, _ []byte) sim.Call {
	reference := r.URL.Query().Get("reference")
	return private(r, sim.CallQuery, reference, func() (int, any) {
		if reference == "" {
			return invalid("reference", "is required: the sandbox does not search by date")
		}
		found := []object{}
		for _, t := range slices.Backward(s.byReference[reference]) {
			found = append(found, t.describe())
		}
		return success(http.StatusOK, found)
	})
}

func (s *simulator) void(r *http.Request, body []byte) sim.Call {
	return s.about(r, sim.CallCapture, func(t *transaction) (int, any) {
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
