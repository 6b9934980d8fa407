package payu

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"
)

// Outcome is PayU's answer about one transaction. Decide on State; anything else may be empty. A refund under
// review has no TransactionID.
type Outcome struct {
	OrderID       OrderID
	TransactionID TransactionID
	State         State
	ResponseCode  ResponseCode
	// PendingReason, such as AWAITING_NOTIFICATION, may stay set after approval.
	PendingReason   string
	ResponseMessage string
	// NetworkCode and NetworkMessage are the payment network's own.
	NetworkCode, NetworkMessage string
	// TrazabilityCode is the network's trace number: the CUS of PSE, the transfer reference of SPEI.
	TrazabilityCode   string
	AuthorizationCode string
	// HardDecline means that trying the same card again risks fines from its network.
	HardDecline bool
	// Extra holds extraParameters as text. See [Outcome.NextStep].
	Extra map[string]string
}

// NextStep is what the buyer needs to finish a pending payment. It is zero where there is only waiting to do.
type NextStep struct {
	// URL is the page of the bank, of 3-D Secure or of Webpay, or else the receipt. It is always http or https.
	URL string
	// Code is a CLABE, a PIX code to copy, or a voucher's bar code or reference.
	Code string
	// Reference and Bank go with a CLABE: a SPEI transfer is credited only if it quotes the reference.
	Reference, Bank string
	// Image is a QR code: a PNG in base64.
	Image string
	// ExpiresAt is read as Bogotá time where PayU names no zone, which is unconfirmed.
	ExpiresAt time.Time
}

// NextStep gathers the extras in which each method says how to go on.
func (o Outcome) NextStep() NextStep {
	extra := o.Extra
	step := NextStep{
		Code:      cmp.Or(extra["SPEI_CLABE_ACCOUNT_NUMBER"], extra["QRCODE_EMV"], extra["BAR_CODE"], extra["REFERENCE"]),
		Image:     extra["QRCODE_IMAGE_BASE64"],
		ExpiresAt: parseInstant(extra["EXPIRATION_DATE"]),
	}
	if extra["SPEI_CLABE_ACCOUNT_NUMBER"] != "" {
		step.Reference, step.Bank = o.TrazabilityCode, extra["SPEI_BANK_NAME"]
	}
	for _, link := range [...]string{
		extra["THREEDS_AUTH_REDIRECT_URL"], extra["BANK_URL"], o.webpayURL(),
		extra["URL_BOLETO_BANCARIO"], extra["URL_PAYMENT_RECEIPT_HTML"], extra["URL_PAYMENT_RECEIPT_PDF"],
	} {
		if isWebURL(link) {
			step.URL = link
			break
		}
	}
	return step
}

func (o Outcome) webpayURL() string {
	link, token := o.Extra["URL_PAYMENT_REDIRECT"], o.Extra["TRANSBANK_DIRECT_TOKEN"]
	if token == "" {
		return link
	}
	separator := "?"
	if strings.Contains(link, "?") {
		separator = "&"
	}
	return link + separator + "token_ws=" + url.QueryEscape(token)
}

func readOutcome(response node) Outcome {
	return Outcome{
		OrderID:           OrderID(response.get("orderId").int64()),
		TransactionID:     TransactionID(response.get("transactionId").text()),
		State:             stateNamed(response.get("state").text()),
		ResponseCode:      ResponseCode(response.get("responseCode").prose()),
		PendingReason:     response.get("pendingReason").prose(),
		ResponseMessage:   response.get("responseMessage").prose(),
		NetworkCode:       response.get("paymentNetworkResponseCode").prose(),
		NetworkMessage:    response.get("paymentNetworkResponseErrorMessage").prose(),
		TrazabilityCode:   response.get("trazabilityCode").code(),
		AuthorizationCode: response.get("authorizationCode").code(),
		HardDecline:       response.get("additionalInfo").get("rejectionType").text() == "HARD",
		Extra:             readExtras(response),
	}
}

// knownOutcome fails unless the response has a state that a caller can decide on.
func knownOutcome(response node) (*Outcome, error) {
	outcome := readOutcome(response)
	if outcome.State == "" {
		return nil, unreadable(fmt.Sprintf("has no known transaction state: %.40q", response.get("state").prose()))
	}
	return &outcome, nil
}

func stateNamed(name string) State {
	for state, known := range stateNames {
		if name == known || name == string(state) {
			return state
		}
	}
	return ""
}

// codedExtra matches the names of extras in which long numbers belong.
var codedExtra = regexp.MustCompile(`URL|^QRCODE_|^REFERENCE$|^SPEI_CLABE_|_(CODE|DATE|TOKEN|T?ID)$`)

// readExtras merges the extraParameters of each owner. A later one wins.
func readExtras(owners ...node) map[string]string {
	extras := map[string]string{}
	for _, owner := range owners {
		parameters := owner.get("extraParameters")
		for name := range parameters.members() {
			switch value := parameters.get(name); {
			case value.empty():
			case codedExtra.MatchString(name):
				extras[name] = value.code()
			default:
				extras[name] = value.prose()
			}
		}
	}
	return extras
}
