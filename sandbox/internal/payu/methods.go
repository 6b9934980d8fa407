package payu

import (
	"cmp"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// family is what PayU calls a payment method's type.
type family struct{ id, name string }

var (
	creditCard    = family{"2", "CREDIT_CARD"}
	debitCard     = family{"6", "DEBIT_CARD"}
	pse           = family{"4", "PSE"}
	cash          = family{"7", "CASH"}
	bankReference = family{"10", "BANK_REFERENCED"}
	transfer      = family{"14", "BANK_TRANSFER"}
	wallet        = family{"15", "WALLET"}
	button        = family{"19", "BANCOLOMBIA_BUTTON"}
	qrTransfer    = family{"20", "INTEROPERABLE_QR_BANK_TRANSFER"}
)

// method is a way to pay in one country.
type method struct {
	country     country
	name        string
	family      family
	refundable  bool
	least, most cents         // whole units of the country's currency; zero if none is published
	life        time.Duration // until a pending charge expires; zero for never
	waits       verdict       // the first verdict, if not awaitingPayment
	page        sim.StepKind
	extras      string // the reply's extraParameters, separated by spaces
	// read checks what the method needs in a request. It may fill in the means and change the course.
	read func(*transactionRequest, *plan) error
}

const (
	receipt       = "EXPIRATION_DATE URL_PAYMENT_RECEIPT_HTML URL_PAYMENT_RECEIPT_PDF "
	voucherExtras = receipt + "REFERENCE "
	barCodeExtras = voucherExtras + "BAR_CODE"
	qrExtras      = receipt + "QRCODE_IMAGE_BASE64 "
)

var methods = slices.Concat(
	cards(colombia, "VISA MASTERCARD AMEX DINERS CODENSA VISA_DEBIT MASTERCARD_DEBIT GOOGLE_PAY"),
	cards(argentina, "VISA VISA_DEBIT MASTERCARD AMEX DINERS ARGENCARD CABAL CENCOSUD NARANJA SHOPPING"),
	cards(brazil, "VISA MASTERCARD AMEX ELO HIPERCARD GOOGLE_PAY"),
	cards(chile, "VISA VISA_DEBIT MASTERCARD MASTERCARD_DEBIT AMEX"),
	cards(mexico, "VISA MASTERCARD AMEX GOOGLE_PAY"),
	cards(panama, "VISA MASTERCARD"),
	cards(peru, "VISA VISA_DEBIT MASTERCARD MASTERCARD_DEBIT AMEX DINERS"),
	[]method{
		{country: colombia, name: "PSE", family: pse, page: sim.StepBank, extras: "BANK_URL TRANSACTION_CYCLE", read: readPSE},
		{country: colombia, name: "NEQUI", family: wallet, waits: awaitingEntity, read: readNequi},
		{country: colombia, name: "BANCOLOMBIA_BUTTON", family: button, life: 20 * time.Minute, page: sim.StepBank, extras: "BANK_URL"},
		// PayU's examples and its list of methods name the Bre-B code differently.
		{country: colombia, name: "INTEROPERABLE_QR", family: qrTransfer, life: 15 * time.Minute, page: sim.StepVoucher, extras: qrExtras},
		{country: colombia, name: "REDEBAN_INTEROPERABLE_QR", family: qrTransfer, life: 15 * time.Minute, page: sim.StepVoucher, extras: qrExtras},
		voucher(colombia, "EFECTY", cash, 20_000, 6_000_000, voucherExtras),
		voucher(colombia, "OTHERS_CASH", cash, 1_000, 4_000_000, voucherExtras),
		voucher(colombia, "BANK_REFERENCED", bankReference, 1, 0, voucherExtras+"BANCOLOMBIA_SERVICE_CODE BANCO_BOGOTA_SERVICE_CODE BANK_REFERENCED_NAME"),

		voucher(argentina, "COBRO_EXPRESS", cash, 5, 60_000, barCodeExtras),
		voucher(argentina, "PAGOFACIL", cash, 5, 200_000, barCodeExtras),
		voucher(argentina, "RAPIPAGO", cash, 5, 500_000, barCodeExtras),

		{country: brazil, name: "PIX", family: transfer, refundable: true, least: 1, life: 2 * time.Hour, page: sim.StepVoucher, extras: qrExtras + "QRCODE_EMV"},
		voucher(brazil, "BOLETO_BANCARIO", cash, 1, 10_000, "EXPIRATION_DATE URL_PAYMENT_RECEIPT_HTML URL_BOLETO_BANCARIO BAR_CODE"),
		{country: brazil, name: "ITAU", family: transfer, life: 4 * day, page: sim.StepBank, extras: "BANK_URL"},

		{country: chile, name: "KHIPU", family: transfer, page: sim.StepBank, extras: "BANK_URL"},
		{
			country: chile, name: "TRANSBANK_DEBIT", family: transfer, refundable: true, life: 15 * time.Minute, waits: awaitingEntity,
			page: sim.StepBank, extras: "EXPIRATION_DATE URL_PAYMENT_REDIRECT TRANSBANK_DIRECT_TOKEN",
		},

		voucher(mexico, "OXXO", cash, 1, 10_000, barCodeExtras),
		voucher(mexico, "SEVEN_ELEVEN", cash, 1, 10_000, barCodeExtras),
		voucher(mexico, "OTHERS_CASH_MX", cash, 1, 10_000, barCodeExtras),
		voucher(mexico, "BANK_REFERENCED", bankReference, 0, 0, voucherExtras),
		{
			country: mexico, name: "SPEI", family: transfer, life: mexico.voucherLife, waits: awaitingEntity,
			page: sim.StepVoucher, extras: receipt + "SPEI_CLABE_ACCOUNT_NUMBER SPEI_BANK_NAME",
		},

		voucher(peru, "PAGOEFECTIVO", cash, 0, 0, barCodeExtras),
		{country: peru, name: "YAPE", family: wallet, refundable: true, most: 2_000, read: readYape},
	},
)

func cards(c country, brands string) (rows []method) {
	for brand := range strings.FieldsSeq(brands) {
		row := method{country: c, name: brand, family: creditCard, refundable: true, extras: "BANK_REFERENCED_CODE"}
		if strings.HasSuffix(brand, "_DEBIT") {
			row.family = debitCard
		}
		rows = append(rows, row)
	}
	return rows
}

func voucher(c country, name string, f family, least, most cents, extras string) method {
	return method{country: c, name: name, family: f, least: least, most: most, life: c.voucherLife, page: sim.StepVoucher, extras: extras}
}

// id is made up: PayU's own are internal and unstable.
func (m method) id() string { return strconv.Itoa(int(crc32.ChecksumIEEE([]byte(m.name)) % 10_000)) }

func (m method) isCard() bool { return m.family == creditCard || m.family == debitCard }

// isVoucher reports whether the buyer pays at a counter, with a printed code.
func (m method) isVoucher() bool { return m.family == cash || m.family == bankReference }

// refusesTests reports whether a direct charge must be sent with test false, even to PayU's sandbox.
func (m method) refusesTests() bool { return m.country == colombia && m.isVoucher() }

// objection says why the payment network would refuse the order's amount, if it would.
func (m method) objection(f *form) string {
	switch {
	case f.Get("currency") != m.country.currency:
		return ""
	case f.amount < m.least*100:
		return "The amount is below the minimum of " + (m.least * 100).String() + " for " + m.name
	case m.most > 0 && f.amount > m.most*100:
		return "The amount is above the maximum of " + (m.most * 100).String() + " for " + m.name
	case m.isVoucher() && f.amount%100 != 0:
		return "The amount must be whole for " + m.name
	}
	return ""
}

func listMethods(*simulator, *request) (object, error) {
	var list []object
	for _, m := range methods {
		list = append(list, object{"id": m.id(), "description": m.name, "country": m.country.code, "enabled": true, "reason": nil})
	}
	return object{"paymentMethods": list}, nil
}

// showMethod gives both the name, which PayU's Java SDK reads, and the description, which its PHP SDK reads.
func showMethod(_ *simulator, r *request) (object, error) {
	at := slices.IndexFunc(methods, func(m method) bool { return m.name == string(r.PaymentMethod) })
	if at < 0 {
		return nil, unsupported(r.PaymentMethod)
	}
	m := methods[at]
	return object{"paymentMethod": object{"id": m.id(), "name": m.name, "description": m.name, "type": m.family.name}}, nil
}

func unsupported(name text) error {
	return cmp.Or(need("paymentMethod", name), refusef("El medio de pago [%.32s] no está soportado", name))
}

// extra is the value of one of the reply's extraParameters.
func (t *transaction) extra(name, pageURL string) any {
	switch name {
	case "BANK_URL", "URL_PAYMENT_REDIRECT", "URL_PAYMENT_RECEIPT_HTML", "URL_PAYMENT_RECEIPT_PDF", "URL_BOLETO_BANCARIO":
		return pageURL
	case "EXPIRATION_DATE":
		if t.method.name == "SPEI" {
			return t.deadline.In(bogota).Format(time.DateTime)
		}
		return moment(t.deadline)
	case "REFERENCE":
		return t.order.id
	case "BAR_CODE":
		return "0000000" + t.order.number()
	case "BANK_REFERENCED_CODE":
		return t.cardType()
	case "QRCODE_IMAGE_BASE64":
		return sim.QRImage(t.qrText(pageURL))
	case "QRCODE_EMV":
		return t.qrText(pageURL)
	case "TRANSBANK_DIRECT_TOKEN":
		return sim.RandomHex(32)
	}
	return fixedExtras[name]
}

// qrText is nothing that a banking app would pay. A Pix code must match the text beside it; any other opens the voucher's page.
func (t *transaction) qrText(pageURL string) string {
	if t.method.name == "PIX" {
		return "000201-SIMULATION-" + t.id
	}
	return pageURL
}

var fixedExtras = map[string]string{
	"TRANSACTION_CYCLE": "1", "SPEI_CLABE_ACCOUNT_NUMBER": "646180000000000009", "SPEI_BANK_NAME": "STP",
	"BANCOLOMBIA_SERVICE_CODE": "00001", "BANCO_BOGOTA_SERVICE_CODE": "00002", "BANK_REFERENCED_NAME": "Recaudo sandbox",
}

func (t *transaction) cardType() any {
	if !t.method.isCard() {
		return nil
	}
	return strings.TrimSuffix(t.method.family.name, "_CARD")
}

// usualCourse is to wait for the buyer until the method's time runs out.
func (m method) usualCourse() course {
	return course{cmp.Or(m.waits, awaitingPayment), m.life, expired}
}
