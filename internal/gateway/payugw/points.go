package payugw

import (
	"context"
	"slices"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/payu"
)

// points are those of docs/payu.md that a test account can settle.
func (a *adapter) points() []gateway.Point {
	points := []gateway.Point{
		gateway.NewPoint("lists_all", "An order lists its charge beside its refund", "Una orden lista su cobro junto a su reembolso", listsAll),
		gateway.NewPoint("refund_confirmed", "A refund is confirmed by a notification", "Un reembolso se confirma con una notificación", gateway.RefundNotifies),
		gateway.NewPoint("pending_silent", "A pending payment sends no confirmation", "Un pago pendiente no envía confirmación", pendingIsSilent),
		gateway.NewPoint("hmac_name", "The form takes our name for HMAC", "El formulario acepta nuestro nombre para HMAC", a.takesHMACName),
		gateway.NewPoint("hmac_api", "The API takes a signature in HMAC", "La API acepta una firma con HMAC", a.byAPI(a.takesHMACByAPI)),
		gateway.NewPoint("unknown_reference", "A query for an unknown reference finds nothing, and is no error",
			"Consultar una referencia desconocida no da resultado ni error", a.byAPI(a.findsNothing)),
		gateway.NewPoint("used_reference", "A paid reference can be charged again", "Una referencia pagada se puede cobrar otra vez", a.byAPI(a.reusesReference)),
		gateway.NewPoint("usd_kept", "A query gives a USD charge in USD", "Una consulta muestra en USD un cobro en USD", a.byAPI(a.keepsDollars)),
		gateway.NewPoint("token_no_document", "A card can be saved with the document 0", "Una tarjeta se puede guardar con el documento 0", a.byAPI(a.savesWithoutDocument)),
	}
	switch a.country {
	case "CO":
		return append(points,
			gateway.NewPoint("cop_cents", "The API takes cents in COP", "La API acepta centavos en COP", a.byAPI(a.takesCents)),
			gateway.NewPoint("pse_payer", "The API takes PSE without the payer's details", "La API acepta PSE sin los datos del pagador", a.byAPI(a.takesPSEWithoutPayer)),
			gateway.NewPoint("bre_b_code", "Bre-B's QR is listed as INTEROPERABLE_QR", "El QR de Bre-B figura como INTEROPERABLE_QR",
				a.byAPI(a.lists("INTEROPERABLE_QR", "REDEBAN_INTEROPERABLE_QR"))),
			gateway.NewPoint("mastercard_debit", "Mastercard debit is listed as MASTERCARD_DEBIT", "Mastercard débito figura como MASTERCARD_DEBIT",
				a.byAPI(a.lists("MASTERCARD_DEBIT"))),
		)
	case "BR", "CL":
		return append(points, gateway.NewPoint("no_diners", "Diners is not listed", "Diners no figura entre los medios", a.byAPI(a.lacksDiners)))
	}
	return points
}

func (a *adapter) byAPI(try gateway.Try) gateway.Try {
	if a.account.APILogin == "" {
		return func(context.Context, gateway.Trial) gateway.Verdict { return gateway.NotTried }
	}
	return try
}

func listsAll(_ context.Context, trial gateway.Trial) gateway.Verdict {
	if trial.Refund == nil {
		return gateway.NotTried
	}
	listed := trial.Refund.Said["result.payload.transactions.id"]
	return gateway.Holds(len(listed) > 1 && slices.Contains(listed, string(trial.Refund.Charge)))
}

func pendingIsSilent(_ context.Context, trial gateway.Trial) gateway.Verdict {
	if trial.Pending == nil || trial.Sale.Signed == 0 {
		return gateway.NotTried
	}
	return gateway.Holds(!slices.Contains(trial.Pending.Said["state_pol"], string(payu.StatePending)))
}

func (a *adapter) takesHMACName(context.Context, gateway.Trial) gateway.Verdict {
	if a.account.Algorithm != payu.HMACSHA256 {
		return gateway.NotTried
	}
	return gateway.Confirmed // points are tried only after a sale through that form
}

func (a *adapter) findsNothing(ctx context.Context, trial gateway.Trial) gateway.Verdict {
	_, err := a.client.OrdersByReference(ctx, trial.NewReference())
	return gateway.Accepted(err)
}

// listedNames is empty if the list cannot be had.
func (a *adapter) listedNames(ctx context.Context) (names []string) {
	listed, _ := a.client.PaymentMethods(ctx)
	for _, method := range listed {
		if method.Country == a.country {
			names = append(names, method.Name)
		}
	}
	return names
}

// lists tries whether a method goes by our name and not only by another. An account with neither settles nothing.
func (a *adapter) lists(ours string, others ...string) gateway.Try {
	return func(ctx context.Context, _ gateway.Trial) gateway.Verdict {
		names := a.listedNames(ctx)
		hasOther := slices.ContainsFunc(names, func(name string) bool { return slices.Contains(others, name) })
		if !slices.Contains(names, ours) && !hasOther {
			return gateway.NotTried
		}
		return gateway.Holds(slices.Contains(names, ours))
	}
}

func (a *adapter) lacksDiners(ctx context.Context, _ gateway.Trial) gateway.Verdict {
	names := a.listedNames(ctx)
	if len(names) == 0 {
		return gateway.NotTried
	}
	return gateway.Holds(!slices.Contains(names, "DINERS"))
}
