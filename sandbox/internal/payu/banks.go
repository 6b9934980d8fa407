package payu

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

type bank struct{ code, name string }

// banks starts, like the real list, with a prompt that is no bank.
var banks = []bank{
	{"0", "A continuación seleccione su banco"},
	{"1040", "BANCO AGRARIO"}, {"1052", "BANCO AV VILLAS"}, {"1013", "BANCO BBVA COLOMBIA S.A."},
	{"1032", "BANCO CAJA SOCIAL"}, {"1051", "BANCO DAVIVIENDA"}, {"1001", "BANCO DE BOGOTA"},
	{"1023", "BANCO DE OCCIDENTE"}, {"1002", "BANCO POPULAR"}, {"1022", "BANCO UNION COLOMBIANO"},
	{"1007", "BANCOLOMBIA"}, {"1551", "DAVIPLATA"}, {"1507", "NEQUI"},
}

func listBanks(_ *simulator, r *request) (object, error) {
	asked := r.BankListInformation
	if asked.PaymentMethod != "PSE" || asked.PaymentCountry != "CO" {
		return nil, invalid("bankListInformation", asked.PaymentMethod+asked.PaymentCountry, "must have the paymentMethod PSE and the paymentCountry CO")
	}
	var list []object
	for _, b := range banks {
		list = append(list, object{"id": "00000000-0000-4000-a000-" + strings.Repeat("0", 12-len(b.code)) + b.code, "description": b.name, "pseCode": b.code})
	}
	return object{"banks": list}, nil
}

func readPSE(r *transactionRequest, p *plan) error {
	code, person := r.ExtraParameters["FINANCIAL_INSTITUTION_CODE"], r.ExtraParameters["USER_TYPE"]
	at := slices.IndexFunc(banks, func(b bank) bool { return b.code == string(code) })
	switch {
	case at < 1:
		return invalid("extraParameters.FINANCIAL_INSTITUTION_CODE", code, "must be the pseCode of a bank in GET_BANKS_LIST")
	case person != "N" && person != "J":
		return invalid("extraParameters.USER_TYPE", person, "must be N or J")
	}
	p.bank = banks[at].name
	return cmp.Or(
		need("extraParameters.PSE_REFERENCE2", r.ExtraParameters["PSE_REFERENCE2"]),
		need("extraParameters.PSE_REFERENCE3", r.ExtraParameters["PSE_REFERENCE3"]),
	)
}

var (
	nequiPhone = regexp.MustCompile(`^(?:57 )?(3\d{9})$`)
	yapePhone  = regexp.MustCompile(`^\d{9}$`)

	nequiTriggers = map[string]course{
		"3006666666": {first: rejected},
		"3007777777": {awaitingEntity, triggerDelay, approved},
		"3007777776": {awaitingEntity, triggerDelay, rejected},
		"3007777774": {awaitingEntity, triggerDelay, failed},
		"3007777772": {awaitingEntity, triggerDelay, expired},
	}
)

func readNequi(r *transactionRequest, p *plan) error {
	phone := nequiPhone.FindStringSubmatch(string(r.Payer.ContactPhone))
	if phone == nil {
		return invalid("payer.contactPhone", r.Payer.ContactPhone, "must be written as 3007777777 or 57 3007777777")
	}
	p.course = cmp.Or(nequiTriggers[phone[1]], p.course)
	return nil
}

func readYape(r *transactionRequest, p *plan) error {
	if !yapePhone.MatchString(string(r.Payer.ContactPhone)) {
		return invalid("payer.contactPhone", r.Payer.ContactPhone, "must have 9 digits")
	}
	p.course = course{first: rejected}
	if r.ExtraParameters["OTP"] == "557454" {
		p.first = approved
	}
	return need("extraParameters.OTP", r.ExtraParameters["OTP"])
}
