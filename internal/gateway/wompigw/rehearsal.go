package wompigw

import (
	"context"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wompi"
)

const publicMembers = `event data transaction environment signature properties timestamp sent_at error type reason messages messages.*
	id created_at finalized_at amount_in_cents reference currency status status_message payment_method_type payment_method
	installments extra brand card_type processor_response_code parent_transaction_id child_transaction_id points_redeemed
	redeemed_amount_in_cents_pcol remaining_amount_in_cents merchant public_key taxes`

// leastSale is before tax.
var leastSale = money.New(1500_00, money.COP)

func (a *adapter) rehearsal() gateway.Rehearsal {
	return gateway.Rehearsal{
		Approve: gateway.Label{
			English: "Card 4242424242424242, with any future expiry and any CVC",
			Spanish: "Tarjeta 4242424242424242, con cualquier vencimiento futuro y cualquier CVC",
		},
		Decline: gateway.Label{English: "Card 4111111111111111", Spanish: "Tarjeta 4111111111111111"},
		LeavePending: gateway.Label{
			English: "Choose cash at a Bancolombia agent, and do not pay it. If the page has only cards, press Enter here.",
			Spanish: "Elige efectivo en un corresponsal Bancolombia y no lo pagues. Si la página solo tiene tarjetas, pulsa Enter aquí.",
		},
		Least: leastSale,
		Credentials: gateway.Label{
			English: "Copy private_key again from Wompi's dashboard, under Developers.",
			Spanish: "Copia de nuevo private_key del panel de Wompi, en Desarrolladores.",
		},
		Form: gateway.Label{
			English: "Check public_key and integrity_secret against Wompi's dashboard, under Developers.",
			Spanish: "Compara public_key e integrity_secret con el panel de Wompi, en Desarrolladores.",
		},
		Notifications: gateway.Label{
			English: "Wompi notifies only the events URL in its dashboard, which has one for the sandbox and one for production. Enter that URL there.",
			Spanish: "Wompi solo notifica a la URL de eventos de su panel, que tiene una para el sandbox y otra para producción. Escribe allí esa URL.",
		},
		Signature: gateway.Label{
			English: "Copy events_secret again from Wompi's dashboard. It is not the integrity secret.",
			Spanish: "Copia de nuevo events_secret del panel de Wompi. No es el secreto de integridad.",
		},
		Public: publicMembers, Receipt: a.readReceipt,
		Points: []gateway.Point{
			gateway.NewPoint("search_exact", "The search matches whole references only", "La búsqueda solo encuentra referencias completas", a.searchesExactly),
			gateway.NewPoint("merchant_key", "A transaction gives merchant.public_key", "Una transacción incluye merchant.public_key", a.givesMerchantKey),
			gateway.NewPoint("refund_silent", "A partial refund sends no event", "Un reembolso parcial no envía ningún evento", afterPartialRefund(gateway.Opposite(gateway.RefundNotifies))),
			gateway.NewPoint("refund_stays_approved", "A partly refunded transaction stays APPROVED", "Una transacción reembolsada en parte sigue APPROVED", afterPartialRefund(staysApproved)),
			gateway.NewPoint("repeated_void", "A repeated void gets HTTP 422 or DECLINED", "Una anulación repetida recibe HTTP 422 o DECLINED", a.refusesSecondVoid),
			gateway.NewPoint("spent_reference", "An approved reference is refused by the API", "La API rechaza una referencia ya aprobada", gateway.Opposite(a.reusesReference)),
			gateway.NewPoint("net_minimum", "The API's minimum is net of tax", "El mínimo de la API no cuenta el impuesto", gateway.Opposite(a.takes(leastSale, 200_00))),
			gateway.NewPoint("tax_cents", "The API takes a tax with cents", "La API acepta un impuesto con centavos", a.takes(money.New(20_000_00, money.COP), 3193_28)),
		},
	}
}

// readSale reads the sale by its id, since a search's rows may be abridged.
func (a *adapter) readSale(ctx context.Context, trial gateway.Trial) (*wompi.Transaction, error) {
	return a.client.Transaction(ctx, wompi.TransactionID(trial.Sale.Charge))
}

func (a *adapter) readReceipt(ctx context.Context, trial gateway.Trial) gateway.Receipt {
	if _, err := a.readSale(ctx, trial); err != nil {
		return gateway.Receipt{}
	}
	said := trial.LastAnswer()
	tax := gateway.ShownTaxInCents(said.Get("data.taxes.amount_in_cents"), money.COP)
	return gateway.Receipt{Tax: tax, ChargedAt: gateway.Latest(said["data.finalized_at"])}
}

func (a *adapter) searchesExactly(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	reference := trial.Sale.Reference
	if _, err := a.client.TransactionsByReference(ctx, reference[:len(reference)-1]); err != nil {
		return gateway.NotTried
	}
	return gateway.Holds(!slices.Contains(trial.LastAnswer()["data.reference"], reference))
}

func (a *adapter) givesMerchantKey(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	sale, err := a.readSale(ctx, trial)
	if err != nil {
		return gateway.NotTried
	}
	return gateway.Holds(sale.MerchantKey == a.account.PublicKey)
}

func afterPartialRefund(try gateway.Try) gateway.Try {
	return func(ctx context.Context, trial gateway.Trial) gateway.Verdict {
		if trial.Refund == nil || !trial.Refund.IsPartial {
			return gateway.NotTried
		}
		return try(ctx, trial)
	}
}

func staysApproved(_ context.Context, trial gateway.Trial) gateway.Verdict {
	return gateway.Holds(slices.Contains(trial.Refund.Said["data.status"], string(wompi.StatusApproved)))
}

// refusesSecondVoid asks only about a sale that shows as voided, so that it can undo nothing.
func (a *adapter) refusesSecondVoid(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	sale, err := a.readSale(ctx, trial)
	if err != nil || sale.Status != wompi.StatusVoided {
		return gateway.NotTried
	}
	_, err = a.client.Void(ctx, sale.ID)
	if gateway.Accepted(err) == gateway.NotTried {
		return gateway.NotTried
	}
	return gateway.Holds(gateway.RefusedWith(err, http.StatusUnprocessableEntity) || trial.LastAnswer().Get("data.status") == string(wompi.StatusDeclined))
}
