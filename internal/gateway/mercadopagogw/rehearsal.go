package mercadopagogw

import (
	"cmp"
	"context"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
)

// testVisas are those that Mercado Pago publishes for each country.
var testVisas = map[string]string{
	"AR": "4509953566233704", "BR": "4235647728025682", "CL": "4168818844447115", "CO": "4013540682746260",
	"MX": "4075595716483764", "PE": "4009175332806176", "UY": "4509953566233704",
}

var testDocuments = map[string]string{"AR": "12345678", "BR": "12345678909", "UY": "12345678"}

const publicMembers = `action api_version data id data.id type topic live_mode user_id site_id tags message error cause cause.* code
	results paging total limit offset sort criteria status status_detail external_reference collector_id currency_id
	transaction_amount transaction_amount_refunded taxes taxes_amount value net_amount shipping_amount coupon_amount
	date_created date_approved date_last_updated date_of_expiration money_release_date operation_type captured installments
	payment_method_id payment_type_id order transaction_details total_paid_amount net_received_amount installment_amount
	overpaid_amount fee_details fee_payer amount refunds payment_id`

func (a *adapter) rehearsal() gateway.Rehearsal {
	card := func(holder string) gateway.Label {
		visa, document := testVisas[a.site.Country], cmp.Or(testDocuments[a.site.Country], "123456789")
		return gateway.Label{
			English: "Sign in as your test buyer, in a private window. Visa " + visa + ", name " + holder + ", 11/30, CVV 123, document " + document,
			Spanish: "Entra como tu comprador de prueba, en una ventana privada. Visa " + visa + ", nombre " + holder + ", 11/30, CVV 123, documento " + document,
		}
	}
	r := gateway.Rehearsal{
		Approve: card("APRO"), Decline: card("OTHE"), LeavePending: card("CONT"),
		RefusesTestRefunds: true, UnreliableTestNotifications: true,
		Credentials: gateway.Label{
			English: "Copy access_token again from the application's credentials. A test account needs a test seller's, of the country in the setting country.",
			Spanish: "Copia de nuevo access_token de las credenciales de la aplicación. Una cuenta de prueba necesita el de un vendedor de prueba del país del ajuste country.",
		},
		Barred: gateway.Label{
			English: "Give the application's access token the permission to read payments.",
			Spanish: "Da al access token de la aplicación el permiso de leer pagos.",
		},
		Form: gateway.Label{
			English: "Check access_token and country. The public URL must be https, with a domain name, and the buyer another user than the seller.",
			Spanish: "Revisa access_token y country. La URL pública debe ser https, con dominio, y el comprador un usuario distinto del vendedor.",
		},
		Notifications: gateway.Label{
			English: "Signed in as the seller, enter it under the application's Webhooks, in production mode, and tick Payments.",
			Spanish: "Con la sesión del vendedor, escríbela en los Webhooks de la aplicación, en modo productivo, y marca Pagos.",
		},
		Signature: gateway.Label{
			English: "Copy webhook_secret again from the Webhooks of the application that access_token belongs to, in production mode.",
			Spanish: "Copia de nuevo webhook_secret de los Webhooks de la aplicación a la que pertenece access_token, en modo productivo.",
		},
		Public: publicMembers, Receipt: readReceipt,
		Points: []gateway.Point{
			gateway.NewPoint("webhooks_verify", "Every webhook passes verification", "Todos los webhooks pasan la verificación", allVerify),
			gateway.NewPoint("test_user_tag", "A test seller has the tag test_user", "Un vendedor de prueba tiene la etiqueta test_user", a.hasTestTag),
			gateway.NewPoint("refund_key", "A refund's idempotency key need not be a UUID", "La clave de idempotencia de un reembolso no tiene que ser un UUID", tookRefundKey),
			gateway.NewPoint("refunds_listed", "A payment lists its refunds", "Un pago lista sus reembolsos", listsRefunds),
		},
	}
	if a.site.Country == "CO" {
		r.Points = append(r.Points, gateway.NewPoint("vat_included", "VAT is a part of the price", "El IVA es parte del precio", includesVAT))
	}
	return r
}

func readReceipt(_ context.Context, trial gateway.Trial) gateway.Receipt {
	said := trial.Sale.Said
	// taxes_amount is left out: no source says that it repeats the tax that was stated.
	tax := gateway.ShownTax(said.Get("taxes.value"), trial.Amount.Currency())
	return gateway.Receipt{Tax: tax, ChargedAt: gateway.Latest(said["date_approved"])}
}

func allVerify(_ context.Context, trial gateway.Trial) gateway.Verdict {
	// With none that verifies, the secret may simply be wrong.
	if trial.Sale.Signed == 0 {
		return gateway.NotTried
	}
	hasRefused := func(scene *gateway.Scene) bool { return scene != nil && scene.Refused > 0 }
	return gateway.Holds(!slices.ContainsFunc([]*gateway.Scene{trial.Sale, trial.Refund, trial.Pending}, hasRefused))
}

func (a *adapter) hasTestTag(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	// The older kind of test token belongs to a real seller.
	if _, err := a.client.Me(ctx); err != nil || a.hasTestToken() {
		return gateway.NotTried
	}
	return gateway.Holds(slices.Contains(trial.LastAnswer()["tags"], "test_user"))
}

func tookRefundKey(_ context.Context, trial gateway.Trial) gateway.Verdict {
	if trial.Refund == nil {
		return gateway.NotTried
	}
	return gateway.Confirmed // its key was the refund's own id
}

func listsRefunds(_ context.Context, trial gateway.Trial) gateway.Verdict {
	if trial.Refund == nil {
		return gateway.NotTried
	}
	return gateway.Holds(trial.Refund.Said.Has("refunds.id"))
}

func includesVAT(_ context.Context, trial gateway.Trial) gateway.Verdict {
	for _, total := range trial.Sale.Said["transaction_details.total_paid_amount"] {
		if paid, err := money.ParseNumber(total, money.COP); err == nil && paid == trial.Amount {
			return gateway.Confirmed
		}
	}
	// Instalments can cost the buyer more too.
	if slices.ContainsFunc(trial.Sale.Said["installments"], func(count string) bool { return count != "1" }) {
		return gateway.NotTried
	}
	return gateway.Different
}
