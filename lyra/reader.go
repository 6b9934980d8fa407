package lyra

import (
	"cmp"
	"encoding/json"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// reader holds a message's signed values by their names without vads_, or the members of a JSON object.
// It gives the zero value for what is odd.
type reader map[string]string

func readResult(fields url.Values) *Result {
	r := make(reader, len(fields))
	for name := range fields {
		if short, signed := strings.CutPrefix(name, prefix); signed {
			r[short] = fields.Get(name)
		}
	}
	currency := r["currency"]
	result := &Result{
		Transaction:      r.transaction(currency),
		Parts:            r.parts(),
		SiteID:           r["site_id"],
		Live:             r["ctx_mode"] == "PRODUCTION",
		Source:           Source(r["url_check_src"]),
		Hash:             r["hash"],
		TransDate:        r.time("trans_date"),
		CreationDate:     r.time("effective_creation_date"),
		Occurrence:       Occurrence(r["occurrence_type"]),
		ResultCode:       r["result"],
		PaymentError:     r.int("payment_error"),
		PaymentSource:    r["payment_src"],
		EffectiveAmount:  r.amount("effective_amount", cmp.Or(r["effective_currency"], currency)),
		AuthorisedAmount: r.amount("authorized_amount", currency),
		Tax:              r.amount("tax_amount", currency),
		ShippingCost:     r.amount("shipping_amount", currency),
		Insurance:        r.amount("insurance_amount", currency),
		ChangeRate:       r["change_rate"],
		OptionCode:       r["payment_option_code"],
		ThreeDS:          r.threeDS(),
		LiabilityShift:   r["warranty_result"],
		RiskControls:     r.pairs("risk_control"),
		RiskActions:      split(r["risk_assessment_result"], ';'),
		IPCountry:        r["pays_ip"],
		Order:            Order{Extra: r.extra()},
		Validation:       Validation(r["validation_mode"]),
		Version:          r["version"],
		ActionMode:       r["action_mode"],
		PageAction:       r["page_action"],
		PaymentConfig:    r["payment_config"],
		Language:         r["language"],
		Contrib:          r["contrib"],
		Raw:              fields,

		SubscriptionID:            r["subscription"],
		RecurrenceStatus:          r["recurrence_status"],
		RecurrenceNumber:          r.int("recurrence_number"),
		TokenPreviouslyRegistered: strings.EqualFold(r["identifier_previously_registered"], "true"),
	}
	for _, b := range slices.Concat(result.Order.bindings(), result.Buyer.bindings(), result.Shipping.bindings()) {
		*b.value = r[b.name]
	}
	return result
}

func (r reader) status(name string) Status {
	// One table of Lyra's guide spells it so.
	if r[name] == "PRE_AUTHORIZED" {
		return StatusPreAuthorised
	}
	return Status(r[name])
}

func (r reader) transaction(currency string) Transaction {
	return Transaction{
		TransID:          TransID(r["trans_id"]),
		UUID:             UUID(r["trans_uuid"]),
		SequenceNumber:   r.int("sequence_number"),
		Status:           r.status("trans_status"),
		Operation:        Operation(r["operation_type"]),
		Amount:           r.amount("amount", currency),
		ExtraResult:      r["extra_result"],
		PresentationDate: r.time("presentation_date"),
		CaptureDelayDays: r.int("capture_delay"),
		Card:             r.card(),
		Authorisation: Authorisation{
			Mode:        r["auth_mode"],
			Number:      r["auth_number"],
			Result:      r["auth_result"],
			Certificate: r["payment_certificate"],
			Contract:    r["contract_used"],
			Network:     r["acquirer_network"],
			Terminal:    r["tid"],
		},
		ExternalID:  r["ext_trans_id"],
		Token:       r["identifier"],
		TokenStatus: r["identifier_status"],
	}
}

func (r reader) card() Card {
	choice := r.object("brand_management")
	return Card{
		Brand:              r["card_brand"],
		MaskedNumber:       r["card_number"],
		ExpiryMonth:        r.int("expiry_month"),
		ExpiryYear:         r.int("expiry_year"),
		Country:            r["card_country"],
		BankCode:           r["bank_code"],
		BankName:           r["bank_label"],
		BankProduct:        r["bank_product"],
		Brands:             split(choice["brandList"], '|'),
		BrandChosenByBuyer: choice["userChoice"] == "true",
	}
}

func (r reader) threeDS() ThreeDS {
	return ThreeDS{
		Enrolled:       r["threeds_enrolled"],
		Status:         r["threeds_status"],
		AuthType:       r["threeds_auth_type"],
		ECI:            r["threeds_eci"],
		XID:            r["threeds_xid"],
		CAVV:           r["threeds_cavv"],
		CAVVAlgorithm:  r["threeds_cavvAlgorithm"],
		SignatureValid: r["threeds_sign_valid"] == "1",
		ErrorCode:      r["threeds_error_code"],
		ExitStatus:     r["threeds_exit_status"],
	}
}

func (r reader) parts() []Transaction {
	// Lyra's code reads the plural and its guide prints the singular.
	var sequence struct{ Transactions, Transaction []json.RawMessage }
	if json.Unmarshal([]byte(r["payment_seq"]), &sequence) != nil {
		return nil
	}
	var parts []Transaction
	for _, part := range slices.Concat(sequence.Transactions, sequence.Transaction) {
		parts = append(parts, objectReader(part).transaction(r["currency"]))
	}
	return parts
}

// objectReader takes strings and numbers alike, since Lyra does not document which it sends.
func objectReader(object json.RawMessage) reader {
	var members map[string]wire.Text
	if json.Unmarshal(object, &members) != nil {
		return nil
	}
	r := make(reader, len(members))
	for name, value := range members {
		r[name] = string(value)
	}
	return r
}

func (r reader) object(name string) reader { return objectReader(json.RawMessage(r[name])) }

func (r reader) extra() map[string]string {
	extra := map[string]string{}
	for name, value := range r {
		if own, ok := strings.CutPrefix(name, "ext_info_"); ok {
			extra[own] = value
		}
	}
	return extra
}

func (r reader) pairs(name string) map[string]string {
	pairs := map[string]string{}
	for _, pair := range split(r[name], ';') {
		key, value, _ := strings.Cut(pair, "=")
		pairs[key] = value
	}
	return pairs
}

func split(list string, separator rune) []string {
	if list == "" {
		return nil
	}
	return strings.FieldsFunc(list, func(r rune) bool { return r == separator })
}

func (r reader) amount(name, currencyCode string) money.Amount {
	minor, err := strconv.ParseUint(r[name], 10, 64)
	if err != nil || minor > maxNumber {
		return money.Amount{}
	}
	currency, err := money.ParseCurrency(currencyCode)
	if err != nil || slices.Contains(ambiguousCurrencies, currency) {
		return money.Amount{}
	}
	return money.New(int64(minor), currency)
}

func (r reader) int(name string) int {
	if number, err := strconv.ParseUint(r[name], 10, 31); err == nil {
		return int(number)
	}
	return 0
}

func (r reader) time(name string) time.Time {
	parsed, _ := time.Parse(dateFormat, r[name])
	return parsed
}
