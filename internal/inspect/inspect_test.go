package inspect

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/sandbox"
)

const (
	secret       = "a-merchants-own-key"
	response     = "https://shop.example/r?merchantId=1&referenceCode=A~1&TX_VALUE=150.25&currency=USD&transactionState=4&signature="
	confirmation = "merchant_id=1&reference_sale=A~1&value=150.25&currency=USD&state_pol=4&sign="
)

func md5Of(key, amount string) string {
	return fmt.Sprintf("%x", md5.Sum([]byte(key+"~1~A~1~"+amount+"~USD~4")))
}

func hmacOf(values string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(values + secret))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

func TestEveryWayOfPastingAMessageVerifies(t *testing.T) {
	digest := md5Of(secret, "150.25")
	lines := strings.ReplaceAll(confirmation, "&", "\r\n") + digest + "\r\n"
	for _, message := range []string{
		response + strings.ToUpper(md5Of(secret, "150.2")) + "#top", confirmation + digest + "\n", lines,
		"\xff\xfe" + strings.Join(strings.Split(lines, ""), "\x00") + "\x00",
		`{"merchant_id": 1, "reference_sale": "A~1", "value": 150.25, "currency": "USD", "state_pol": "4", "sign": "` + digest + `"}`,
		"vads_a=x+y\nsignature=" + hmacOf("x+y+"),
	} {
		if result, err := Verify(Request{Message: []byte(message), Key: Key{Secret: secret}}); err != nil || !result.Valid {
			t.Errorf("%q: %+v, %v", message, result, err)
		}
	}
}

func TestAMismatchNamesItsCause(t *testing.T) {
	var withPlus string
	for i := 0; !strings.Contains(withPlus, "+"); i++ {
		withPlus = fmt.Sprintf("vads_a=%d&signature=%s", i, hmacOf(fmt.Sprint(i, "+")))
	}
	for _, c := range []struct{ message, padding, cause string }{
		{response + md5Of(secret, "150.25"), "", "as in a confirmation), and this message signs 150.2."},
		{confirmation + md5Of(secret, "150.2"), "", "as in a response"},
		{response + md5Of(secret, "150.3"), "", "half up"},
		{confirmation + fmt.Sprintf("%x", sha256.Sum256([]byte(secret+"~1~A~1~150.25~USD~4"))), "", "SHA256, not MD5"},
		{confirmation + md5Of(sandbox.PayUAPIKey, "150.25"), "", "sandbox key"},
		{confirmation + md5Of(secret, "150.25"), " ", "spaces around the key given here"},
		{confirmation + md5Of(secret+" ", "150.25"), "", "The signer had"},
		{"vads_a=Perú\nsignature=" + hmacOf("Per\xfa+"), "", "Latin-1"},
		{"vads_a=x+y&vads_b=c+d&signature=" + url.QueryEscape(hmacOf("x+y+c d+")), "", causePlus},
		{withPlus, "", causePlus},
		{"vads_a=\nvads_b=1\nsignature=" + hmacOf("1+"), "", "Empty fields"},
		{strings.Replace(response, "&curren", "¤", 1) + md5Of(secret, "150.2"), "", causeCurrency},
		{confirmation + md5Of("another", "150.25"), "", causeUnknown},
	} {
		result, err := Verify(Request{Message: []byte(c.message), Key: Key{Secret: secret + c.padding}})
		if err != nil || result.Valid || len(result.Causes) != 1 || !strings.Contains(result.Causes[0], c.cause) || strings.Contains(fmt.Sprint(result), secret) {
			t.Errorf("want %q, got %+v, %v", c.cause, result, err)
		}
	}
}

func TestBadInputIsExplained(t *testing.T) {
	for want, request := range map[string]Request{
		"no message":           {},
		"at most":              {Message: make([]byte, MaxMessage+1)},
		"not the fields":       {Message: []byte("a=1")},
		"2 must be name=value": {Message: []byte("a=1\nb")},
		"is missing":           {Message: []byte("merchantId=1")},
		"no signature":         {Message: []byte(confirmation)},
		"message of izipay":    {Message: []byte(confirmation), Gateway: "izipay"},
		"gateway must be":      {Message: []byte(confirmation), Gateway: "other"},
		"algorithm must be":    {Message: []byte(confirmation), Key: Key{Algorithm: "crc"}},
		`no account "absent"`:  {Message: []byte(confirmation), Account: "absent"},
	} {
		if _, err := Verify(request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestThePageShowsNeitherKeyNorMarkup(t *testing.T) {
	form := url.Values{"key": {secret}, "message": {"vads_a=<b>\nvads_b=" + secret + "\nsignature=" + hmacOf("<b>+"+secret+"+")}}
	request, recorder := httptest.NewRequest(http.MethodPost, "/tools", strings.NewReader(form.Encode())), httptest.NewRecorder()
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	WithPage(http.NotFoundHandler()).ServeHTTP(recorder, request)
	if html := recorder.Body.String(); !strings.Contains(html, "The signature matches") || strings.Contains(html, secret) || strings.Contains(html, "<b>") {
		t.Error(html)
	}
}
