package lyragw

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/lyra"
)

const detailStatus = "gateway_status"

func details(r *lyra.Result) payment.Details {
	var controls, parts []string
	for _, name := range slices.Sorted(maps.Keys(r.RiskControls)) {
		controls = append(controls, name+"="+r.RiskControls[name])
	}
	for _, part := range r.Parts {
		parts = append(parts, fmt.Sprint(part.Card.Brand, " ", gateway.Masked(part.Card.MaskedNumber), " ", part.Amount, " ", part.Status))
	}
	settled := ""
	if r.ChangeRate != "" {
		settled = r.EffectiveAmount.String()
	}
	return gateway.Details(
		payment.DetailBrand, r.Card.Brand, payment.DetailCard, gateway.Masked(r.Card.MaskedNumber), payment.DetailBank, r.Card.BankName,
		payment.DetailCode, r.Authorisation.Result, payment.DetailAuthorization, r.Authorisation.Number, detailStatus, string(r.Status),
		"card_country", r.Card.Country, "sequence", number(r.SequenceNumber), "occurrence", string(r.Occurrence), "issuer_installments", r.OptionCode,
		"three_ds", r.ThreeDS.Status, "three_ds_enrolled", r.ThreeDS.Enrolled, "three_ds_type", r.ThreeDS.AuthType, "liability_shift", r.LiabilityShift,
		"risk_result", r.ExtraResult, "risk_controls", strings.Join(controls, ";"), "risk_actions", strings.Join(r.RiskActions, ";"),
		payment.DetailSplit, strings.Join(parts, "; "), "card_saved", r.TokenStatus, "subscription_status", r.RecurrenceStatus,
		"settled_amount", settled, "exchange_rate", r.ChangeRate,
	)
}

func number(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}
