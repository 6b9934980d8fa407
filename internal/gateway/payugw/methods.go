package payugw

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
)

const (
	methodPSE       payment.Method = "pse"
	methodGooglePay payment.Method = "google_pay"
)

// names are ours for those of PayU's methods that are not just their code in lower case.
var names = map[string]payment.Method{
	"OTHERS_CASH": "su_red", "BANK_REFERENCED": "bank_reference", "INTEROPERABLE_QR": "bre_b", "REDEBAN_INTEROPERABLE_QR": "bre_b",
	"BOLETO_BANCARIO": "boleto", "OTHERS_CASH_MX": "other_cash", "TRANSBANK_DEBIT": "webpay",
}

var needs = map[payment.Method][]gateway.Need{
	payment.MethodCard: {gateway.NeedCard},
	methodPSE:          {gateway.NeedBank, gateway.NeedPerson, gateway.NeedDocument},
	"nequi":            {gateway.NeedPhone},
	"bre_b":            {gateway.NeedDocument},
	"yape":             {gateway.NeedPhone, gateway.NeedOTP},
	"khipu":            {gateway.NeedBank},
}

// documentTypes are asked for on the checkout page. Argentina and Brazil want a document with every method.
var documentTypes = map[string][]string{"CO": {"CC", "CE", "NIT", "TI", "PP"}, "AR": {"DNI", "CUIT", "CUIL"}, "BR": {"CPF", "CNPJ"}}

var actions = map[payu.Flow]payment.ActionType{
	payu.FlowRedirect: payment.ActionRedirect, payu.FlowVoucher: payment.ActionVoucher, payu.FlowWallet: payment.ActionWait, payu.FlowQR: payment.ActionQR,
}

func nameOf(info payu.MethodInfo) payment.Method {
	if actions[info.Flow] == "" {
		return payment.MethodCard
	}
	return cmp.Or(names[info.Name], payment.Method(strings.ToLower(info.Name)))
}

func (a *adapter) findMethod(match func(payu.MethodInfo) bool) (payu.MethodInfo, bool) {
	if i := slices.IndexFunc(a.methods, match); i >= 0 {
		return a.methods[i], true
	}
	return payu.MethodInfo{}, false
}

func (a *adapter) methodCoded(code string) (payu.MethodInfo, bool) {
	return a.findMethod(func(info payu.MethodInfo) bool { return strings.EqualFold(info.Name, code) })
}

// methodOf calls every voucher cash, which is how the model knows that only the buyer can complete it.
func (a *adapter) methodOf(method payu.Method) payment.Method {
	if info, known := a.methodCoded(method.Name); known && (info.Flow == payu.FlowVoucher || info.Flow == payu.FlowQR) {
		return payment.MethodCash
	} else if known {
		return nameOf(info)
	}
	switch method.Type {
	case payu.MethodCreditCard, payu.MethodDebitCard, payu.MethodPrepaidCard, payu.MethodSpecialCard:
		return payment.MethodCard
	case payu.MethodPSE, payu.MethodPSEAvanza:
		return methodPSE
	case payu.MethodCash, payu.MethodReferenced, payu.MethodBankReferenced:
		return payment.MethodCash
	}
	return ""
}

// enabled lists the account's own methods, or none if PayU will not say.
func (a *adapter) enabled(ctx context.Context) []string {
	codes, _ := a.offered.Get(ctx, a.now(), func(ctx context.Context) (codes []string, _ error) {
		offered, err := a.client.PaymentMethods(ctx)
		for _, method := range offered {
			if method.Enabled && method.Country == a.country {
				codes = append(codes, method.Name)
			}
		}
		return codes, err
	})
	return codes
}

func (a *adapter) Methods(ctx context.Context) (offers []gateway.Offer) {
	enabled := a.enabled(ctx)
	for _, info := range a.methods {
		name := nameOf(info)
		has := slices.Contains(enabled, info.Name) || len(enabled) == 0 && !info.Withdrawn
		if !has || slices.ContainsFunc(offers, func(o gateway.Offer) bool { return o.Method == name }) {
			continue
		}
		offer := gateway.Offer{
			Method: name, Action: actions[info.Flow], Needs: needs[name], Currency: a.rules.Currency,
			Min: info.Min, Max: info.Max, WholeOnly: info.WholeOnly, Refundable: info.Refundable,
		}
		if a.country == "AR" || a.country == "BR" {
			offer.Needs = append(slices.Clone(offer.Needs), gateway.NeedDocument)
		}
		if slices.Contains(offer.Needs, gateway.NeedDocument) {
			offer.DocumentTypes = documentTypes[a.country]
		}
		offers = append(offers, offer)
	}
	return offers
}

// Banks are PSE's. PayU publishes no call that lists Khipu's.
func (a *adapter) Banks(ctx context.Context) ([]gateway.Bank, error) {
	if _, has := a.methodCoded("PSE"); !has {
		return nil, nil
	}
	return a.banks.Get(ctx, a.now(), func(ctx context.Context) (banks []gateway.Bank, _ error) {
		listed, err := a.client.Banks(ctx)
		for _, bank := range listed {
			banks = append(banks, gateway.Bank(bank))
		}
		return banks, err
	})
}
