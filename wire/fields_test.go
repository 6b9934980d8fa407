package wire_test

import (
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/recaudo/recaudo/wire"
)

func TestEverySpellingGivesTheSameFields(t *testing.T) {
	want := url.Values{"city": {"Bogotá"}, "note": {"10%; ok"}, "value": {"150.20"}, "code": {"1", "2"}, "empty": {""}}
	for name, message := range map[string]string{
		"clean":        "city=Bogot%C3%A1&note=10%25%3B+ok&value=150.20&code=1&code=2&empty=",
		"lower hex":    "city=Bogot%c3%a1&note=10%25%3b%20ok&value=150.20&code=1&code=2&empty",
		"stray marks":  "city=Bogotá&note=10%;+ok&&value=150.20&code=1&code=2&empty=",
		"Latin-1":      "city=Bogot%E1&note=10%25%3B+ok&value=150.20&code=1&code=2&empty=",
		"saved file":   "\ufeffcity=Bogot\xe1&note=10%25%3B+ok&code=1&code=2&empty=&value=150.20\r\n",
		"JSON":         ` {"city":"Bogot\u00e1","note":"10%; ok","value":150.20,"code":1,"code":"2","empty":null}`,
		"Latin-1 JSON": "{\"city\":\"Bogot\xe1\",\"note\":\"10%; ok\",\"value\":\"150.20\",\"code\":1,\"code\":2,\"empty\":\"\"}",
	} {
		if got, err := wire.ParseFields([]byte(message)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestUnreadableMessagesAreMalformed(t *testing.T) {
	for _, message := range []string{`{"a":`, `{"a":1} x`, strings.Repeat("a=1&", 2001), "{" + strings.Repeat(`"a":1,`, 2001) + `"b":1}`} {
		if _, err := wire.ParseFields([]byte(message)); !errors.Is(err, wire.ErrMalformed) {
			t.Errorf("%.20q: %v", message, err)
		}
	}
}

func FuzzFieldsAreTextAndSurviveEncoding(f *testing.F) {
	for _, seed := range []string{"a=1&a=2;b=%zz%", "x=%E1%41", `{"a":{"b":[1]},"c":null}`, "%"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		fields, err := wire.ParseFields(message)
		if err != nil {
			return
		}
		if text := fmt.Sprint(fields); !utf8.ValidString(text) {
			t.Fatalf("invalid UTF-8 in %q", text)
		}
		if again, err := wire.ParseFields([]byte(fields.Encode())); err != nil || !reflect.DeepEqual(again, fields) {
			t.Fatalf("%q came back as %q, %v", fields, again, err)
		}
	})
}
