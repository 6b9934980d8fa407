package gateway

import (
	"cmp"

	"github.com/recaudo/recaudo/internal/payment"
)

// IssuerReason explains a card issuer's decline by its code, which is one of ISO 8583.
func IssuerReason(code string) payment.Reason {
	return cmp.Or(issuerReasons[code], payment.ReasonDeclined)
}

var issuerReasons = map[string]payment.Reason{
	"02": payment.ReasonCallBank, "51": payment.ReasonFunds,
	"14": payment.ReasonCardDetails, "15": payment.ReasonCardDetails, "55": payment.ReasonCardDetails,
	"56": payment.ReasonCardDetails, "82": payment.ReasonCardDetails,
	"33": payment.ReasonCardExpired, "54": payment.ReasonCardExpired,
	"04": payment.ReasonRestricted, "07": payment.ReasonRestricted, "41": payment.ReasonRestricted,
	"43": payment.ReasonRestricted, "57": payment.ReasonRestricted, "58": payment.ReasonRestricted,
	"61": payment.ReasonLimit, "65": payment.ReasonLimit,
	"34": payment.ReasonRisk, "59": payment.ReasonRisk, "63": payment.ReasonRisk,
	"19": payment.ReasonTechnical, "30": payment.ReasonTechnical, "68": payment.ReasonTechnical,
	"90": payment.ReasonTechnical, "91": payment.ReasonTechnical, "96": payment.ReasonTechnical,
}
