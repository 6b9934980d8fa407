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
		offers = append(offers, a.offerOf(info))
	}
	return offers
}

func (a *adapter) Offer(method payment.Method) (gateway.Offer, bool) {
	if method == methodGooglePay {
		method = payment.MethodCard
	}
	info, known := a.findMethod(func(info payu.MethodInfo) bool { return nameOf(info) == method })
	return a.offerOf(info), known
}

func (a *adapter) offerOf(info payu.MethodInfo) gateway.Offer {
	name := nameOf(info)
	offer := gateway.Offer{
		Method: name, Action: actions[info.Flow], Currency: a.rules.Currency,
		Min: info.Min, Max: info.Max, WholeOnly: info.WholeOnly, Refundable: info.Refundable,
		Needs: slices.Concat(methodNeeds[name], countryNeeds[a.country]), Asks: countryAsks[a.country], States: states[a.country],
	}
	if slices.Contains(slices.Concat(offer.Needs, offer.Asks), gateway.NeedDocument) {
		offer.DocumentTypes = documentTypes[a.country]
	}
	return offer
}

// checkoutMethods reads the setting that limits our own page. It is nil if the setting is absent.
func (a *adapter) checkoutMethods(settings gateway.Settings) ([]payment.Method, error) {
	list, set := settings["checkout_methods"]
	if !set {
		return nil, nil
	}
	methods := []payment.Method{}
	for name := range strings.FieldsSeq(strings.ToLower(strings.ReplaceAll(list, ",", " "))) {
		method := payment.Method(name)
		if _, known := a.Offer(method); !known && method != payment.MethodHosted {
			return nil, payment.Invalid("checkout_methods", `%.40q is not one of PayU's methods in %s; write ["hosted"] to offer only PayU's page`, name, a.country)
		}
		methods = append(methods, method)
	}
	return methods, nil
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
