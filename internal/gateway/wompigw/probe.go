package wompigw

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
	"github.com/recaudo/recaudo/wompi"
)

// A rehearsal has no buyer for these points, so it tries them through Wompi's direct API, which Recaudo does not otherwise use.

// sandboxHost is named here so that the account's mode cannot send a probe to production.
const sandboxHost = "https://sandbox.wompi.co"

// approvingPhone is the Nequi number that Wompi's sandbox approves.
const approvingPhone = "3991111111"

// callSandbox gives the status of the answer, or zero if none came.
func (a *adapter) callSandbox(ctx context.Context, method, path string, body []byte) int {
	request, err := http.NewRequestWithContext(ctx, method, cmp.Or(a.account.BaseURL, sandboxHost)+"/v1"+path, bytes.NewReader(body))
	if err != nil {
		return 0
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+a.account.PublicKey)
	request.Header.Set("X-Merchant-Public-Key", a.account.PublicKey)
	status, _, err := wire.Do(request, wire.Options{HTTP: a.client.HTTP})
	if err != nil {
		return 0
	}
	return status
}

// chargeNequi gives the status of the answer to a test charge.
func (a *adapter) chargeNequi(ctx context.Context, trial gateway.Trial, reference string, amount money.Amount, vatCents int64) int {
	if a.callSandbox(ctx, http.MethodGet, "/merchants/info", nil) != http.StatusOK {
		return 0
	}
	merchant := trial.LastAnswer()
	signature, err := a.account.SignCheckout(url.Values{
		"reference": {reference}, "amount-in-cents": {strconv.FormatInt(amount.Minor(), 10)}, "currency": {string(money.COP)},
	})
	if err != nil {
		return 0
	}
	charge := map[string]any{
		"acceptance_token":     merchant.Get("data.presigned_acceptance.acceptance_token"),
		"accept_personal_auth": merchant.Get("data.presigned_personal_data_auth.acceptance_token"),
		"reference":            reference, "amount_in_cents": amount.Minor(), "currency": money.COP, "signature": signature,
		"customer_email": "rehearsal@example.com", "payment_method": map[string]string{"type": "NEQUI", "phone_number": approvingPhone},
	}
	if vatCents > 0 {
		charge["taxes"] = []map[string]any{{"type": "VAT", "amount_in_cents": vatCents}}
	}
	body, _ := json.Marshal(charge) // strings and integers always encode
	return a.callSandbox(ctx, http.MethodPost, "/transactions", body)
}

// verdictOn is the verdict on a statement that a charge is allowed.
func verdictOn(status int) gateway.Verdict {
	if status != http.StatusCreated && status != http.StatusUnprocessableEntity {
		return gateway.NotTried
	}
	return gateway.Holds(status == http.StatusCreated)
}

// reusesReference takes a reference of its own, since the service would count a second charge of the sale's.
func (a *adapter) reusesReference(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	reference := trial.NewReference()
	if a.chargeNequi(ctx, trial, reference, trial.Amount, 0) != http.StatusCreated || !a.awaitApproval(ctx, trial.LastAnswer().Get("data.id")) {
		return gateway.NotTried
	}
	return verdictOn(a.chargeNequi(ctx, trial, reference, trial.Amount, 0))
}

// awaitApproval allows for the few seconds that the sandbox keeps a transaction pending.
func (a *adapter) awaitApproval(ctx context.Context, id string) bool {
	for range 20 {
		charge, err := a.client.Transaction(ctx, wompi.TransactionID(id))
		if err != nil || charge.Status != wompi.StatusPending {
			return err == nil && charge.Status == wompi.StatusApproved
		}
		time.Sleep(500 * time.Millisecond)
	}
	return false
}

// takes first charges the amount with no tax, so that only the tax can explain a refusal.
func (a *adapter) takes(amount money.Amount, vatCents int64) gateway.Try {
	return func(ctx context.Context, trial gateway.Trial) gateway.Verdict {
		if a.chargeNequi(ctx, trial, trial.NewReference(), amount, 0) != http.StatusCreated {
			return gateway.NotTried
		}
		return verdictOn(a.chargeNequi(ctx, trial, trial.NewReference(), amount, vatCents))
	}
}
