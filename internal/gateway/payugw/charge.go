package payugw

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

var chargeMembers = map[string]string{
	"paymentMethod": "method", "type": "method", "TX_VALUE": "amount", "TX_TAX": "tax", "creditCard.number": "card.number",
	"creditCard.expirationDate": "card.expiry", "creditCard.securityCode": "card.cvv", "creditCard.name": "card.holder",
	"INSTALLMENTS_NUMBER": "installments", "FINANCIAL_INSTITUTION_CODE": "bank", "payer.contactPhone": "phone",
	"payer.dniType": "buyer.document_type", "payer.dniNumber": "buyer.document", "OTP": "otp",
}

func (a *adapter) Prepare(ctx context.Context, checkout gateway.Checkout, attempt *payment.Attempt, with gateway.Instrument) (gateway.Send, error) {
	p, buyer := checkout.Payment, person(checkout.Payment.Buyer)
	charge := payu.Charge{
		Country: a.country, Reference: attempt.Reference, Description: description(p), Language: string(checkout.Language),
		NotifyURL: checkout.NotifyURL, ResponseURL: checkout.ReturnURL, Amount: p.Amount, AuthorizeOnly: p.ManualCapture,
		Buyer: buyer, Payer: buyer, Billing: a.localAddress(p.Buyer.Address), Shipping: a.localAddress(cmp.Or(p.Shipping.Address, p.Buyer.Address)),
		Installments: with.Installments, ThreeDS: with.ThreeDS, Company: with.Company, OTP: strings.TrimSpace(with.OTP), Device: device(with.Device),
	}
	charge.Payer.Phone = cmp.Or(with.Phone, buyer.Phone)
	charge.PayerBirthdate, _ = time.Parse(time.DateOnly, p.Buyer.Birthdate) // checked when it was given, and zero if it was not
	if a.country == "CO" && buyer.Document != "" && buyer.DocumentType == "" {
		charge.Payer.DocumentType = "CC"
		if with.Company {
			charge.Payer.DocumentType = "NIT"
		}
	}
	if p.Tax != nil {
		charge.Tax, charge.TaxBase = p.Tax.Amount, p.Tax.Base
	}
	info, err := a.choose(ctx, &charge, with)
	if err != nil {
		return nil, err
	}
	if info.Flow == payu.FlowVoucher {
		charge.ExpiresAt = voucherExpiry(checkout)
	}
	if err := cmp.Or(checkDocument(charge.Payer), a.chooseBank(ctx, &charge, with.Bank), gateway.Rename(charge.Validate(), chargeMembers)); err != nil {
		return nil, err
	}
	attempt.Undelivered = actions[info.Flow].NeedsBuyer()
	return func(ctx context.Context) (payment.Reply, error) {
		outcome, err := a.client.Pay(ctx, charge)
		if err != nil {
			return afterError(err)
		}
		return a.chargeReply(p, charge, info, outcome)
	}, nil
}

// choose sets the charge's method, and its card if it has one.
func (a *adapter) choose(ctx context.Context, charge *payu.Charge, with gateway.Instrument) (info payu.MethodInfo, err error) {
	known := false
	if with.Method == payment.MethodCard || with.Method == methodGooglePay {
		if err := a.chooseCard(charge, with); err != nil {
			return info, err
		}
		if info, known = a.methodCoded(charge.Method); !known || nameOf(info) != payment.MethodCard {
			return info, payment.Invalid("card.brand", "PayU takes no such card in %s; if the number is right, name its brand", a.country)
		}
	} else {
		info, known = a.findMethod(func(info payu.MethodInfo) bool { return nameOf(info) == with.Method })
	}
	switch {
	case !known:
		return info, payment.Invalid("method", "%.40q is not one of PayU's methods in %s", with.Method, a.country)
	case info.Withdrawn && !slices.Contains(a.enabled(ctx), info.Name):
		return info, payment.Invalid("method", "PayU has withdrawn %s, and does not list it for this account", with.Method)
	}
	charge.Method = info.Name
	return info, nil
}

// chooseBank checks a bank against the list only if the list can be had.
func (a *adapter) chooseBank(ctx context.Context, charge *payu.Charge, code string) error {
	if charge.Bank, charge.BankName = strings.TrimSpace(code), ""; charge.Method != "PSE" {
		charge.BankName = charge.Bank
		return nil
	}
	banks, _ := a.Banks(ctx)
	if i := slices.IndexFunc(banks, func(b gateway.Bank) bool { return b.Code == charge.Bank }); i >= 0 {
		charge.BankName = banks[i].Name
	} else if len(banks) > 0 {
		return payment.Invalid("bank", "must be the code of one of the account's banks")
	}
	return nil
}

var documentNumber = regexp.MustCompile(`^[0-9A-Za-z-]{0,20}$`)

func checkDocument(payer payu.Person) error {
	if !documentNumber.MatchString(payer.Document) {
		return payment.Invalid("buyer.document", "must be up to 20 letters and digits")
	}
	return nil
}

func person(b payment.Buyer) payu.Person {
	return payu.Person{FullName: b.FullName(), Email: b.Email, Phone: b.Phone, DocumentType: b.DocumentType, Document: gateway.BareDocument(b)}
}

func device(d gateway.Device) payu.Device {
	const maxUserAgent = 1024
	session := cmp.Or(d.SessionID, payu.NewDeviceSessionID())
	return payu.Device{SessionID: session, IP: d.IP, Cookie: cmp.Or(d.Cookie, session), UserAgent: d.UserAgent[:min(len(d.UserAgent), maxUserAgent)]}
}

func (a *adapter) chargeReply(p *payment.Payment, charge payu.Charge, info payu.MethodInfo, outcome *payu.Outcome) (payment.Reply, error) {
	if outcome.TransactionID == "" {
		if state, _ := stateOf(outcome.State, outcome.ResponseCode); state == payment.StateDeclined && outcome.State != payu.StateError {
			declined := &wire.Refusal{Code: string(outcome.ResponseCode), Message: cmp.Or(outcome.NetworkMessage, outcome.ResponseMessage)}
			return gateway.Failed(declined.Error()), nil
		}
		return payment.Reply{}, errors.New("PayU's answer names no transaction")
	}
	transaction := payu.Transaction{ID: outcome.TransactionID, Type: payu.TypeSale, Method: info.Name, Amount: charge.Amount, Outcome: *outcome}
	if charge.AuthorizeOnly {
		transaction.Type = payu.TypeAuthorization
	}
	if charge.Card != nil {
		transaction.MaskedCard = charge.Card.Number
	}
	seen := a.observeCharge(p, payu.Order{ID: outcome.OrderID, Reference: charge.Reference}, transaction)
	maps.Copy(seen.Details, gateway.Details(payment.DetailBank, charge.BankName))
	return payment.Reply{Stage: payment.StageAccepted, Observations: []payment.Observation{seen}}, nil
}
