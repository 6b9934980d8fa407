package lyragw

import (
	"context"
	"errors"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/wire"
)

const publicMembers = `webService version applicationVersion applicationProvider status answer serverDate mode _type
	errorCode errorMessage detailedErrorCode detailedErrorMessage shopId orderId transactions uuid amount currency
	paymentMethodType detailedStatus operationType creationDate transactionDetails effectiveAmount effectiveCurrency
	creationContext parentTransactionUuid sequenceNumber liabilityShift taxAmount cardDetails legacyTransId legacyTransDate
	manualValidation expectedCaptureDate effectiveBrand authorizationResponse authorizationResult authorizationMode
	captureResponse refundAmount refundCurrency
	vads_action_mode vads_amount vads_auth_mode vads_auth_result vads_capture_delay vads_card_brand vads_change_rate vads_contrib
	vads_ctx_mode vads_currency vads_effective_amount vads_effective_creation_date vads_effective_currency vads_extra_result
	vads_language vads_occurrence_type vads_operation_type vads_order_id vads_page_action vads_payment_config vads_payment_error
	vads_payment_src vads_presentation_date vads_result vads_sequence_number vads_site_id vads_tax_amount vads_threeds_enrolled
	vads_threeds_status vads_trans_date vads_trans_id vads_trans_status vads_trans_uuid vads_url_check_src vads_validation_mode
	vads_version vads_warranty_result`

func (a *adapter) rehearsal() gateway.Rehearsal {
	return gateway.Rehearsal{
		Approve: gateway.Label{
			English: "Visa 4970100000000014, with any future expiry and any CVV",
			Spanish: "Visa 4970100000000014, con cualquier vencimiento futuro y cualquier CVV",
		},
		Decline: gateway.Label{
			English: "Visa 4970100000000071; then go back to the shop",
			Spanish: "Visa 4970100000000071; luego vuelve a la tienda",
		},
		LeavePending: gateway.Label{
			English: "Choose PagoEfectivo, and do not pay its code. If the page has only cards, press Enter here.",
			Spanish: "Elige PagoEfectivo y no pagues su código. Si la página solo tiene tarjetas, pulsa Enter aquí.",
		},
		SameDayRefund: gateway.Label{
			English: "The sale was not captured yet, so its charge was lowered or canceled. A refund on a later day is another call: try one in the console tomorrow.",
			Spanish: "La venta aún no se había capturado, así que su cobro se rebajó o se anuló. Un reembolso otro día es otra llamada: prueba uno mañana en la consola.",
		},
		Credentials: gateway.Label{
			English: "Copy site_id and rest_password again from the back office, under Settings, Shop, Keys. The password must be that of the account's mode.",
			Spanish: "Copia de nuevo site_id y rest_password del back office, en Configuración, Tienda, Claves. La contraseña debe ser la del modo de la cuenta.",
		},
		Barred: gateway.Label{
			English: `PSP_100 means that your contract lacks the option WS_REST_GET. Ask for it, and for WS_REST_CANCEL to refund. Meanwhile set proof = "address".`,
			Spanish: `PSP_100 significa que tu contrato no tiene la opción WS_REST_GET. Pídela, y también WS_REST_CANCEL para reembolsar. Mientras tanto usa proof = "address".`,
		},
		Form: gateway.Label{
			English: `Check site_id, key and algorithm against the back office. The key is the test or production key, and not the "HMAC-SHA-256 key".`,
			Spanish: `Compara site_id, key y algorithm con el back office. La clave es la de test o la de producción, no la "clave HMAC-SHA-256".`,
		},
		Notifications: gateway.Label{
			English: "In the back office, turn on the notification rule for the end of a payment, and let 194.50.38.0/24 through your firewall.",
			Spanish: "En el back office, activa la regla de notificación al final del pago, y deja pasar 194.50.38.0/24 por tu firewall.",
		},
		Signature: gateway.Label{
			English: "Check key and algorithm against the back office. After a change of key, keep the old one in previous_key.",
			Spanish: "Compara key y algorithm con el back office. Tras cambiar la clave, conserva la anterior en previous_key.",
		},
		Public: publicMembers, Receipt: readReceipt,
		Points: []gateway.Point{
			gateway.NewPoint("may_query", "The contract can read transactions", "El contrato permite leer transacciones", a.mayQuery),
			gateway.NewPoint("unknown_transaction", "An unknown transaction gives PSP_010", "Una transacción desconocida da PSP_010", a.findsNothing),
			gateway.NewPoint("edit_silent", "With this shop's rules, changing a charge by REST sends no notification",
				"Con las reglas de esta tienda, modificar un cobro por REST no envía notificación",
				gateway.Opposite(gateway.RefundNotifies)),
			gateway.NewPoint("edit_keeps_authorisation", "A lowered charge keeps its first amount in the authorisation",
				"Un cobro rebajado conserva su monto inicial en la autorización", a.keepsAuthorisedAmount),
		},
	}
}

func readReceipt(_ context.Context, trial gateway.Trial) gateway.Receipt {
	said := trial.Sale.Said
	tax := gateway.ShownTaxInCents(said.Get("vads_tax_amount"), trial.Amount.Currency())
	return gateway.Receipt{Tax: tax, ChargedAt: gateway.Latest(said["answer.transactions.creationDate"])}
}

func (a *adapter) mayQuery(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	if a.shop.Password == "" {
		return gateway.NotTried
	}
	_, err := a.client.Transaction(ctx, lyra.UUID(trial.Sale.Charge))
	return gateway.Accepted(err)
}

func (a *adapter) findsNothing(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	if a.shop.Password == "" {
		return gateway.NotTried
	}
	_, err := a.client.Transaction(ctx, lyra.UUID(strings.Repeat("0", 32)))
	if !errors.Is(err, wire.ErrRefused) || errors.Is(err, lyra.ErrNotInContract) {
		return gateway.NotTried
	}
	return gateway.Holds(trial.LastAnswer().Get("answer.errorCode") == "PSP_010")
}

func (a *adapter) keepsAuthorisedAmount(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	if trial.Refund == nil {
		return gateway.NotTried
	}
	record, err := a.client.Transaction(ctx, lyra.UUID(trial.Refund.Charge))
	if wasLowered := err == nil && record.Amount != trial.Amount; !wasLowered {
		return gateway.NotTried
	}
	return gateway.Holds(record.Authorised == trial.Amount)
}
