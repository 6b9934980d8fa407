package api

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/once"
)

const (
	idempotencyHeader = "Idempotency-Key"
	maxKey            = 255
)

func isRefund(path string) bool { return strings.HasSuffix(path, "/refunds") }

func answersWithSecret(operation *huma.Operation) bool {
	return slices.Contains([]string{"issueKey", "addWebhook", "rotateWebhook"}, operation.OperationID)
}

// refundedPayment is empty unless the path asks for a refund.
func refundedPayment(path string) payment.ID {
	if !isRefund(path) {
		return ""
	}
	return payment.ID(strings.TrimSuffix(strings.TrimPrefix(path, "/v1/payments/"), "/refunds"))
}

func (a *api) serveOnce(w http.ResponseWriter, r *http.Request, caller access.Caller, body []byte, run http.HandlerFunc) error {
	key := r.Header.Get(idempotencyHeader)
	if key == "" {
		return payment.Invalid(idempotencyHeader, "is a required header on refunds, so that a retry cannot refund twice")
	}
	if len(key) > maxKey {
		return payment.Invalid(idempotencyHeader, "must be at most %d bytes", maxKey)
	}
	answer, replayed, err := a.Requests.Do(r.Context(), once.Request{
		Owner: caller.Name, Scope: caller, Key: url.PathEscape(key), Fingerprints: fingerprints(caller, r.URL.Path, body), Refunds: refundedPayment(r.URL.Path),
		Secret: answersWithSecret(a.operations[r.Pattern]),
		Run:    func(ctx context.Context) once.Answer { return record(run, r.WithContext(ctx)) },
		Rebuild: func(subject string) once.Answer {
			read := withBody(r.Context(), r, nil)
			read.Method, read.URL = http.MethodGet, &url.URL{Path: "/v1/" + subject}
			answer := record(a.routes, read)
			if answer.Status == http.StatusOK {
				answer.Status = a.operations[r.Pattern].DefaultStatus
			}
			return answer
		},
	})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	if answer.Status >= http.StatusBadRequest {
		w.Header().Set("Content-Type", problemType)
	}
	if replayed {
		w.Header().Set("Idempotent-Replayed", "true")
	}
	w.WriteHeader(answer.Status)
	_, _ = w.Write(answer.Body) // a client that has gone will ask again
	return nil
}

// fingerprints keys the digest with the caller's secrets where the body can hold a card number or a credential,
// which a plain digest in the database would give away to guessing. Other requests keep theirs when a key is rotated.
func fingerprints(caller access.Caller, path string, body []byte) (digests []string) {
	secrets := caller.Secrets
	if path == "/v1/payments" || isRefund(path) {
		secrets = []string{""}
	}
	for _, secret := range secrets {
		mac := hmac.New(sha256.New, []byte(secret))
		mac.Write([]byte(path + "\n"))
		mac.Write(body)
		digests = append(digests, hex.EncodeToString(mac.Sum(nil)))
	}
	return digests
}

func record(handler http.Handler, r *http.Request) once.Answer {
	recorder := &recorder{header: http.Header{}, status: http.StatusOK}
	handler.ServeHTTP(recorder, r)
	return once.Answer{Status: recorder.status, Body: recorder.Bytes()}
}

type recorder struct {
	bytes.Buffer
	header http.Header
	status int
}

func (r *recorder) Header() http.Header    { return r.header }
func (r *recorder) WriteHeader(status int) { r.status = status }
