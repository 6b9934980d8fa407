package payugw

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
)

// testVisas are those that PayU publishes for each country.
var testVisas = map[string]string{
	"AR": "4850110000000000", "BR": "4235647728025682", "CL": "4761340000000035", "CO": "4097440000000004",
	"MX": "4268070000000002", "PA": "4723030000000005", "PE": "4907840000000005",
}

const publicMembers = `command test details transaction order code error result payload transactionResponse transactions
	additionalValues additionalInfo extraParameters TX_VALUE TX_TAX TX_TAX_RETURN_BASE MANUAL_REFUND EXPIRATION_DATE value currency
	id accountId merchantId status referenceCode isTest creationDate processedTransactionId type parentTransactionId source
	paymentMethod paymentCountry expirationDate state responseCode pendingReason operationDate errorCode responseMessage
	paymentNetworkResponseCode paymentNetworkResponseErrorMessage orderId transactionId rejectionType transactionType
	paymentMethods description enabled country
	merchant_id account_id state_pol response_code_pol response_message_pol reference_sale reference_pol transaction_id
	transaction_date transaction_type tax attempts payment_method payment_method_type payment_method_name payment_method_id
	exchange_rate additional_value installments_number`

func (a *adapter) rehearsal() gateway.Rehearsal {
	visa := testVisas[a.country]
	r := gateway.Rehearsal{
		Approve: gateway.Label{
			English: "Visa " + visa + ", name APPROVED, CVV 777, expiry in May of a later year",
			Spanish: "Visa " + visa + ", nombre APPROVED, CVV 777, vencimiento en mayo de un año futuro",
		},
		Decline: gateway.Label{
			English: "Visa " + visa + ", name REJECTED, CVV 666, expiry in December of a later year",
			Spanish: "Visa " + visa + ", nombre REJECTED, CVV 666, vencimiento en diciembre de un año futuro",
		},
		PendingNeedsQuery: true,
		Credentials: gateway.Label{
			English: "Copy api_key and api_login again from PayU's panel, under Technical configuration. A test account needs the sandbox's.",
			Spanish: "Copia de nuevo api_key y api_login del panel de PayU, en Configuración técnica. Una cuenta de prueba necesita los del sandbox.",
		},
		Barred: gateway.Label{
			English: "Ask PayU to let this account use the Queries API.",
			Spanish: "Pide a PayU que habilite la API de consultas en esta cuenta.",
		},
		Form: gateway.Label{
			English: "Check api_key, merchant_id, account_id and algorithm against PayU's panel.",
			Spanish: "Compara api_key, merchant_id, account_id y algorithm con el panel de PayU.",
		},
		Notifications: gateway.Label{
			English: "PayU needs a valid RSA certificate there, and follows no redirect.",
			Spanish: "PayU necesita allí un certificado RSA válido, y no sigue redirecciones.",
		},
		Signature: gateway.Label{
			English: "Check api_key and algorithm, and hmac_secret if you use it, against PayU's panel.",
			Spanish: "Compara api_key y algorithm, y hmac_secret si lo usas, con el panel de PayU.",
		},
		Public: publicMembers, Receipt: a.readReceipt, Points: a.points(),
	}
	if a.country == "CL" {
		r.Approve.English += ". If that is declined: name VISA_GLOBAL_3, CVV 846, 12/27"
		r.Approve.Spanish += ". Si la rechazan: nombre VISA_GLOBAL_3, CVV 846, 12/27"
	}
	if a.country == "CO" {
		// On PayU's page, these work in tests only where cards are ruled out.
		r.PendingMethods = []string{"EFECTY", "PSE"}
	}
	return r
}

func (a *adapter) readReceipt(_ context.Context, trial gateway.Trial) (receipt gateway.Receipt) {
	said := trial.Sale.Said
	tax := cmp.Or(said.Get("result.payload.additionalValues.TX_TAX.value"), said.Get("tax"))
	// Elsewhere PayU takes no tax, and shows zero.
	if a.country == "CO" {
		receipt.Tax = gateway.ShownTax(tax, trial.Amount.Currency())
	}
	for _, text := range said["result.payload.transactions.transactionResponse.operationDate"] {
		if millis, err := strconv.ParseInt(text, 10, 64); err == nil && time.UnixMilli(millis).After(receipt.ChargedAt) {
			receipt.ChargedAt = time.UnixMilli(millis)
		}
	}
	return receipt
}
