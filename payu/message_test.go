package payu_test

import (
	"errors"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/payu"
	"github.com/recaudo/recaudo/wire"
)

const (
	approval     = "merchant_id=508029&reference_sale=A-1&value=50000.00&currency=COP&state_pol=4&"
	approvalPage = "merchantId=508029&referenceCode=A-1&TX_VALUE=50000.00&currency=COP&transactionState=4&"

	details = `account_id=512321&test=1&reference_pol=2149863739&transaction_id=t1&transaction_type=REFUND&response_message_pol=APPROVED
		response_code_pol=1&payment_request_state=A&attempts=2&risk=0.61&exchange_rate=3827.00&transaction_date=2026-03-01 15:00:00
		operation_date=2026-03-02 15:00:00&expiration_date=2026-03-03 15:00:00&date=2026.03.01 03:00:00&tax=1.00&additional_value=2.00
		commision_pol=0.50&commision_pol_currency=USD&administrative_fee=3.00&administrative_fee_tax=4.00&administrative_fee_base=5.00
		adminFee=6.00&payment_method_name=Visa&payment_method_type=2&payment_method=250&installments_number=3&franchise=VISA
		cc_number=****0004&cc_holder=Ana&cardType=CREDIT&bank_id=10&transaction_bank_id=b1&error_code_bank=81&error_message_bank=em
		bank_referenced_name=bn&bank_reference_code=bc&account_number_ach=an&account_type_ach=at&authorization_code=ac&cus=cu
		pse_bank=pb&pseCycle=1&pse_reference1=p1&pse_reference2=p2&pse_reference3=p3&description=Café&extra1=e1&extra2=e2&extra3=e3
		email_buyer=a@example.com&phone=ph&office_phone=op&ip=192.0.2.1&customer_number=cn&nickname_buyer=nb&nickname_seller=ns
		billing_address=ba&billing_city=Bogotá&billing_country=CO&shipping_address=sa&shipping_city=Lima&shipping_country=PE
		airline_code=29&antifraudMerchantId=af`
)

var (
	approved = payu.Signed{MerchantID: "508029", Reference: "A-1", Amount: pesos(50000), State: payu.StateApproved}
	typed    = cmp.Options{cmpopts.EquateComparable(money.Amount{}), cmpopts.IgnoreTypes(url.Values{})}
	visa     = payu.Method{Name: "VISA", Type: payu.MethodCreditCard, ID: 250}
	pse      = payu.PSE{Bank: "pb", Cycle: "1", References: [3]string{"p1", "p2", "p3"}}
	fee      = payu.Fee{Amount: pesos(3), Tax: pesos(4), TaxBase: pesos(5)}
)

func march(day, utcHour int) time.Time { return time.Date(2026, 3, day, utcHour, 0, 0, 0, time.UTC) }

// signed encodes a confirmation or, if it has a response's names, a response.
func signed(tb testing.TB, a payu.Account, text string) string {
	tb.Helper()
	fields, kind, name := query(text), payu.KindConfirmation, "&sign="
	if fields.Has("merchantId") {
		kind, name = payu.KindResponse, "&signature="
	}
	digest, err := signers[kind](a, fields)
	if err != nil {
		tb.Fatal(err)
	}
	return fields.Encode() + name + digest
}

func confirmed(t *testing.T, body string) *payu.Confirmation {
	t.Helper()
	c, err := account.ParseConfirmation([]byte(body))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestConfirmationHasEveryField(t *testing.T) {
	want := &payu.Confirmation{
		Signed: approved, AccountID: "512321", Test: true, OrderID: 2149863739, TransactionID: "t1", TransactionType: "REFUND",
		ResponseCode: payu.CodeApproved, ResponseNumber: 1, RequestState: "A", Attempts: 2, Risk: "0.61", ExchangeRate: "3827.00",
		TransactionDate: march(1, 20), OperationDate: march(2, 20), ExpirationDate: march(3, 20), Date: "2026.03.01 03:00:00",
		Tax: pesos(1), AdditionalValue: pesos(2), Commission: money.New(50, money.USD), AdministrativeFee: fee, AdminFee: pesos(6),
		Method: visa, Installments: 3, Card: payu.Card{Franchise: "VISA", MaskedNumber: "****0004", Holder: "Ana", Type: "CREDIT"},
		Bank: payu.Bank{
			ID: "10", TransactionID: "b1", ErrorCode: "81", ErrorMessage: "em", ReferencedName: "bn", ReferencedCode: "bc",
			ACHAccount: "an", ACHAccountType: "at",
		},
		AuthorizationCode: "ac", CUS: "cu", PSE: pse, Description: "Café", Extra: [3]string{"e1", "e2", "e3"},
		BuyerEmail: "a@example.com", Phone: "ph", OfficePhone: "op", IP: "192.0.2.1", CustomerNumber: "cn", BuyerNickname: "nb", SellerNickname: "ns",
		Billing: payu.Place{Address: "ba", City: "Bogotá", Country: "CO"}, Shipping: payu.Place{Address: "sa", City: "Lima", Country: "PE"},
		AirlineCode: "29", AntifraudMerchantID: "af",
	}
	if diff := cmp.Diff(want, confirmed(t, signed(t, account, approval+details)), typed); diff != "" {
		t.Error(diff)
	}
}

func TestResponseHasEveryField(t *testing.T) {
	got, err := account.ParseResponse([]byte("?" + signed(t, account, approvalPage+`reference_pol=7&transactionId=t1&lapTransactionState=APPROVED
		polTransactionState=4&lapResponseCode=APPROVED&polResponseCode=1&message=Aprobada&risk=.00&processingDate=2026-03-01&TX_TAX=.00
		TX_ADMINISTRATIVE_FEE=3&TX_TAX_ADMINISTRATIVE_FEE=4&TX_TAX_ADMINISTRATIVE_FEE_RETURN_BASE=5&lapPaymentMethod=VISA
		polPaymentMethodType=2&polPaymentMethod=250&lapPaymentMethodType=CREDIT_CARD&installmentsNumber=3&authorizationCode=ac&cus=cu
		trazabilityCode=tc&pseBank=pb&pseCycle=1&pseReference1=p1&pseReference2=p2&pseReference3=p3&khipuBank=kb
		action_code_description=ad&cc_holder=Ana&cc_number=**04&processing_date_time=pt&request_number=rn&description=Café
		extra1=e1&extra2=e2&extra3=e3&buyerEmail=a@example.com&lng=es&orderLanguage=en&merchant_name=mn&merchant_address=ma
		telephone=mp&merchant_url=mu`) + "&authorizationCode=again"))
	want := &payu.Response{
		Signed: approved, OrderID: 7, TransactionID: "t1", StateName: "APPROVED", DetailedState: 4, ResponseCode: payu.CodeApproved,
		ResponseNumber: 1, Message: "Aprobada", Risk: ".00", ProcessingDate: march(1, 5), Tax: pesos(0), AdministrativeFee: fee,
		Method: visa, MethodTypeName: "CREDIT_CARD", Installments: 3, AuthorizationCode: "ac", CUS: "cu", TrazabilityCode: "tc", PSE: pse,
		KhipuBank: "kb", Description: "Café", Extra: [3]string{"e1", "e2", "e3"}, BuyerEmail: "a@example.com", Language: "es", OrderLanguage: "en",
		Visanet:      payu.Visanet{ActionDescription: "ad", CardHolder: "Ana", MaskedNumber: "**04", ProcessingTime: "pt", RequestNumber: "rn"},
		MerchantName: "mn", MerchantAddress: "ma", MerchantPhone: "mp", MerchantURL: "mu",
	}
	if diff := cmp.Diff(want, got, typed); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestConfirmationIsRefusedForTheRightReason(t *testing.T) {
	good := signed(t, account, approval)
	unsigned, digest, _ := strings.Cut(good, "&sign=")
	for want, bodies := range map[error][]string{
		wire.ErrMalformed: {
			"", "{", strings.Replace(unsigned, "state_pol", "state", 1), strings.Replace(good, "50000.00", "lots", 1),
			good + "&value=1.00", good + "&sign=00", signed(t, account, approval+"currency=ZZZ"), signed(t, account, approval+"currency=CLP&value=1.50"),
		},
		wire.ErrSignature: {
			unsigned, unsigned + "&sign=00", strings.Replace(good, "50000.00", "50000.01", 1), strings.Replace(good, "508029", "1", 1),
			signed(t, accountWith(t, "other", "MD5", ""), approval), signed(t, accountWith(t, account.APIKey, "SHA256", ""), approval),
		},
		wire.ErrAccount: {signed(t, account, approval+"merchant_id=1")},
		nil: {
			unsigned + "&sign=" + strings.ToUpper(digest), good + "&state_pol=4&sign=" + digest, good + "&extra1=50%;x&extra1=y&test=0&account_id=1",
			`{"merchant_id":508029,"reference_sale":"A-1","value":50000.00,"currency":"COP","state_pol":4,"sign":"` + digest + `"}`,
		},
	} {
		for _, body := range bodies {
			if _, err := account.ParseConfirmation([]byte(body)); !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", body, err, want)
			}
		}
	}
}

func TestResponseWithABadSignatureIsRefused(t *testing.T) {
	if _, err := account.ParseResponse([]byte(approvalPage + "signature=00")); !errors.Is(err, wire.ErrSignature) {
		t.Errorf("got %v", err)
	}
}

func TestAccountWithoutAKeyAcceptsNothing(t *testing.T) {
	const digestWithoutKey = "2d7f40aee0edba331d9cd819bf1731ba"
	_, err := payu.Account{MerchantID: "508029"}.ParseConfirmation([]byte(approval + "sign=" + digestWithoutKey))
	if bad, ok := errors.AsType[*wire.FieldError](err); !ok || bad.Field != "apiKey" {
		t.Errorf("got %v", err)
	}
}

func TestEmptyOrOddUnsignedFieldsAreLeftZero(t *testing.T) {
	got := confirmed(t, signed(t, account, approval+`cc_number=&installments_number=&pseCycle=null&tax=much&attempts=-1
		reference_pol=99999999999999999999&transaction_date=today&test=maybe&commision_pol=1&commision_pol_currency=?`))
	if diff := cmp.Diff(&payu.Confirmation{Signed: approved}, got, typed); diff != "" || got.Raw.Get("tax") != "much" {
		t.Error(diff, got.Raw)
	}
}

func TestEveryStateIsExposed(t *testing.T) {
	for state, name := range map[payu.State]string{"5": "EXPIRED", "6": "DECLINED", "7": "PENDING", "104": "ERROR", "55": ""} {
		if got := confirmed(t, signed(t, account, approval+"state_pol="+string(state))).State; got != state || got.Name() != name {
			t.Errorf("%s: got %s, named %q", state, got, got.Name())
		}
	}
}

func TestLatin1IsRead(t *testing.T) {
	if got := confirmed(t, signed(t, account, approval)+"&billing_city=Bogot%E1").Billing.City; got != "Bogotá" {
		t.Errorf("got %q", got)
	}
}

// checkFuzzed holds a parser to its errors, and to accepting no sale but the one that the seed signed.
func checkFuzzed(t *testing.T, err error, sale func() payu.Signed) {
	if err == nil && sale().Reference == approved.Reference && sale().State == approved.State {
		return
	}
	if !errors.Is(err, wire.ErrMalformed) && !errors.Is(err, wire.ErrSignature) {
		t.Fatalf("got %v", err)
	}
}

func FuzzParseConfirmation(f *testing.F) {
	f.Add([]byte(signed(f, account, approval+details)))
	f.Add([]byte(`{"merchant_id":1,"reference_sale":"r","value":1e99,"currency":null,"state_pol":4}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		c, err := account.ParseConfirmation(body)
		checkFuzzed(t, err, func() payu.Signed { return c.Signed })
	})
}

func FuzzParseResponse(f *testing.F) {
	f.Add([]byte(signed(f, account, approvalPage+"processingDate=2026-03-01&TX_TAX=.00")))
	f.Add([]byte("?&transactionState=4&signature=00%"))
	f.Fuzz(func(t *testing.T, query []byte) {
		r, err := account.ParseResponse(query)
		checkFuzzed(t, err, func() payu.Signed { return r.Signed })
	})
}

func BenchmarkParseConfirmation(b *testing.B) {
	body := []byte(signed(b, account, approval+details))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := account.ParseConfirmation(body); err != nil {
			b.Fatal(err)
		}
	}
}
