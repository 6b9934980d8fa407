package payugw

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

// These points need requests that package payu would refuse to send.

// sandboxHost is named here so that the account's mode cannot send one of them to production.
const sandboxHost = "https://sandbox.api.payulatam.com"

type object = map[string]any

// rawSale is a test charge as it is written.
type rawSale struct {
	amount    string
	algorithm payu.Algorithm
	// means are the members of the transaction that say how it is paid.
	means object
}

// differsOnlyBy tries a sale after a like one that should pass, so that only their difference can explain a refusal.
func (a *adapter) differsOnlyBy(ctx context.Context, trial gateway.Trial, usual, changed rawSale) gateway.Verdict {
	if takesUsual := a.submitRaw(ctx, trial, usual) == gateway.Confirmed; !takesUsual {
		return gateway.NotTried
	}
	return a.submitRaw(ctx, trial, changed)
}

// submitRaw gives the verdict on the statement that PayU takes the sale.
func (a *adapter) submitRaw(ctx context.Context, trial gateway.Trial, sale rawSale) gateway.Verdict {
	reference, currency := trial.NewReference(), string(trial.Amount.Currency())
	signer := a.account
	signer.Algorithm = sale.algorithm
	signature, err := signer.SignForm(url.Values{"merchantId": {signer.MerchantID}, "referenceCode": {reference}, "amount": {sale.amount}, "currency": {currency}})
	if err != nil {
		return gateway.NotTried
	}
	transaction := object{"type": payu.TypeSale, "paymentCountry": a.country, "order": object{
		"accountId": signer.AccountID, "referenceCode": reference, "description": reference, "language": "es", "signature": signature,
		"additionalValues": object{"TX_VALUE": object{"value": sale.amount, "currency": currency}},
	}}
	maps.Copy(transaction, sale.means)
	// Colombia's sandbox declines what is not a card if it is marked as a test.
	_, isCard := sale.means["creditCard"]
	body, _ := json.Marshal(object{ // it has only strings
		"command": "SUBMIT_TRANSACTION", "language": "es", "test": isCard, "transaction": transaction,
		"merchant": object{"apiLogin": signer.APILogin, "apiKey": signer.APIKey},
	})
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, cmp.Or(signer.BaseURL, sandboxHost)+"/payments-api/4.0/service.cgi", bytes.NewReader(body))
	if err != nil {
		return gateway.NotTried
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "application/json")
	if _, _, err := wire.Do(request, wire.Options{HTTP: a.client.HTTP}); err != nil || !trial.LastAnswer().Has("code") {
		return gateway.NotTried
	}
	return verdictOn(trial.LastAnswer().Get("transactionResponse.state"))
}

func (a *adapter) byTestCard() object {
	card := a.testCard()
	return object{"paymentMethod": "VISA", "payer": object{"fullName": card.Holder}, "creditCard": object{
		"number": card.Number, "name": card.Holder, "securityCode": card.SecurityCode, "expirationDate": fmt.Sprintf("%d/%02d", card.ExpiryYear, card.ExpiryMonth),
	}}
}

func (a *adapter) takesCents(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	if trial.Amount.Currency() != money.COP {
		return gateway.NotTried
	}
	return a.differsOnlyBy(ctx, trial, rawSale{"20000.00", payu.MD5, a.byTestCard()}, rawSale{"20000.50", payu.MD5, a.byTestCard()})
}

func (a *adapter) takesHMACByAPI(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	// Any other account may have no HMAC secret.
	if a.account.Algorithm != payu.HMACSHA256 {
		return gateway.NotTried
	}
	amount := trial.Amount.Decimal()
	return a.differsOnlyBy(ctx, trial, rawSale{amount, payu.MD5, a.byTestCard()}, rawSale{amount, payu.HMACSHA256, a.byTestCard()})
}

func (a *adapter) takesPSEWithoutPayer(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	bare := object{"paymentMethod": "PSE", "extraParameters": object{
		"RESPONSE_URL": "https://example.com/", "FINANCIAL_INSTITUTION_CODE": "1022", "USER_TYPE": "N",
		"PSE_REFERENCE1": "192.0.2.10", "PSE_REFERENCE2": "CC", "PSE_REFERENCE3": "123456789",
	}}
	whole := maps.Clone(bare)
	maps.Copy(whole, object{
		"payer":     object{"fullName": "APPROVED", "emailAddress": "rehearsal@example.com", "contactPhone": "3000000000"},
		"ipAddress": "192.0.2.10", "userAgent": "Recaudo", "cookie": "rehearsal",
	})
	amount := trial.Amount.Decimal()
	return a.differsOnlyBy(ctx, trial, rawSale{amount, payu.MD5, whole}, rawSale{amount, payu.MD5, bare})
}
