package payu_test

import (
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/payu"
)

var account = payu.Account{MerchantID: "508029", AccountID: "512321", APIKey: "4Vj8eK4rloUd272L48hsrarnUA", APILogin: "pRRXKOl8ikMmt9u"}

// query reads lines of "name=value" pairs joined by "&", unescaped. A later value replaces an earlier one.
func query(text string) url.Values {
	fields := url.Values{}
	for line := range strings.Lines(text) {
		for pair := range strings.SplitSeq(strings.TrimSpace(line), "&") {
			if name, value, ok := strings.Cut(pair, "="); ok {
				fields.Set(name, value)
			}
		}
	}
	return fields
}

// signedFields has the signed values under the names of all three kinds.
func signedFields(reference, amount, currency, state string) url.Values {
	return url.Values{
		"merchantId": {account.MerchantID}, "merchant_id": {account.MerchantID},
		"referenceCode": {reference}, "reference_sale": {reference},
		"amount": {amount}, "TX_VALUE": {amount}, "value": {amount},
		"currency": {currency}, "transactionState": {state}, "state_pol": {state},
	}
}

var signers = map[payu.Kind]func(payu.Account, url.Values) (string, error){
	payu.KindForm: payu.Account.SignForm, payu.KindResponse: payu.Account.SignResponse, payu.KindConfirmation: payu.Account.SignConfirmation,
}

func TestDigestsAreThoseThatPayUPrints(t *testing.T) {
	for kind, examples := range map[payu.Kind]string{
		payu.KindForm: `MD5,,TestPayU,20000,COP,,7ee7cf808ce6a39b17481c54f2c57acc
			SHA,,TestPayU,20000,COP,,fa890d3f94e12b5cdb62e8771453b99b78e7ccdc
			SHA256,,TestPayU,20000,COP,,af3899a22336b79db46006491d15813158826f944599bf3bf601e2327f898022
			HMAC-SHA256,,TestPayU,20000,COP,,eaf61598d5593b366086c9a00aa5746ccad1a6e9b209a1a242fce224202b2b36
			HMAC-SHA256,secret123,TestPayU,20000,COP,,9b269405c01c725fcc5d1667a2e1166a810fd34b5a5ac82295d0f59fddf1c472
			MD5,,TestPayU,3,USD,,ba9ffa71559580175585e45ce70b6c37
			MD5,,PRODUCT_TEST_2021-05-03T18:01:10.946Z,50000,COP,,49f80210a72e9b7cafe9001338450bbb
			MD5,,HP14015317573744,54600.00,COP,,bbd718c869298251a91329b673c5abfa`,
		payu.KindResponse: `MD5,,TestPayU04,150.25,USD,6,00286dc735bd9eaa8ae3a3a4cbb40688
			MD5,,TestPayU04,150.35,USD,6,9df2bb60e2838170009040982967923f
			MD5,,TestPayU04,150.34,USD,6,779f163be9347a691bcdb25064644795
			HMAC-SHA256,test123,PayUTest01,150.25,USD,6,5ac639cc57ea3ceccef66243f7a20412ea4ae0c86b5121ca6aa67597266057d1
			HMAC-SHA256,test123,PayUTest01,150.35,USD,6,7bbb5dd21b3c668bbfec8455c4f4fd3887dff1caa9c5da3895ddd914065b4905
			HMAC-SHA256,test123,PayUTest01,150.34,USD,6,50c8aae35caf923fbdbd791d7842b916ab7d6597b7c4032dd92ab67b7bb43e8a`,
		// PayU prints the first of these beside state 6, but it is the digest of state 4.
		payu.KindConfirmation: `MD5,,TestPayU04,150.00,USD,4,b607a2c2fa100e0947b206d41864fb86
			MD5,,TestPayU05,150.26,USD,4,1d95778a651e11a0ab93c2169a519cd6
			HMAC-SHA256,test123,PayUTest01,150.00,USD,4,65fb2b3452572784e23e7d6480359fd2507c54dd285ca3c4dceffb8764cfb66f
			HMAC-SHA256,test123,PayUTest01,150.25,USD,4,7770a7933b90570a078fcacce1790eb13079cdf8f8a6e900b79f4f5eb96b8024`,
	} {
		for example := range strings.FieldsSeq(examples) {
			e := strings.Split(example, ",")
			got, err := signers[kind](accountWith(t, account.APIKey, e[0], e[1]), signedFields(e[2], e[3], e[4], e[5]))
			if err != nil || got != e[6] {
				t.Errorf("%s: got %s, %v", example, got, err)
			}
		}
	}
}

func accountWith(t *testing.T, key, algorithm, secret string) payu.Account {
	t.Helper()
	a := account
	a.APIKey, a.HMACSecret = key, secret
	var err error
	if a.Algorithm, err = payu.ParseAlgorithm(algorithm); err != nil {
		t.Fatal(err)
	}
	return a
}

func TestEachKindSignsTheAmountInItsOwnWay(t *testing.T) {
	for amount, want := range map[string][2]string{
		"150": {"150.0", "150.0"}, "150.20": {"150.2", "150.2"}, "150.25": {"150.2", "150.25"}, "150.26": {"150.3", "150.26"},
		"150.35": {"150.4", "150.35"}, "99.95": {"100.0", "99.95"}, ".05": {"0.0", "0.05"}, "1.0E7": {"10000000.0", "10000000.0"},
	} {
		for kind, tail := range map[payu.Kind]string{
			payu.KindForm: amount + "~USD", payu.KindResponse: want[0] + "~USD~4", payu.KindConfirmation: want[1] + "~USD~4",
		} {
			if got, err := payu.SignedText(kind, "***", signedFields("r", amount, "USD", "4")); err != nil || got != "***~508029~r~"+tail {
				t.Errorf("kind %d, %s: got %s, %v", kind, amount, got, err)
			}
		}
	}
}

func TestPrintingAnAccountHidesItsSecrets(t *testing.T) {
	a := payu.Account{MerchantID: "777", APIKey: "hidden1", APILogin: "hidden2", HMACSecret: "hidden3"}
	var log strings.Builder
	slog.New(slog.NewJSONHandler(&log, nil)).Info("", "account", a)
	for _, text := range []string{fmt.Sprint(a), fmt.Sprintf("%+v", &a), fmt.Sprintf("%#v", a), fmt.Sprintf("%d", a), log.String()} {
		if strings.Contains(text, "hidden") || !strings.Contains(text, "merchant 777") {
			t.Error(text)
		}
	}
}

func TestPublishedKeysAndSendersAreKnown(t *testing.T) {
	if !payu.IsPublishedKey(account.APIKey) || payu.IsPublishedKey("private") {
		t.Error("only the sandbox key is published")
	}
	got := fmt.Sprint((payu.Account{Live: true}).NotificationAddresses(), (payu.Account{Live: false}).NotificationAddresses())
	if got != "[34.233.144.154/32 184.73.94.138/32 52.73.124.136/32] [54.158.171.129/32]" {
		t.Error(got)
	}
}
