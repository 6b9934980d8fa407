package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestMailSettingsAreReadAsPeopleWriteThem(t *testing.T) {
	const from = "\nfrom = 'Café Uno, S.A.S. <pagos@example.com>'\n"
	password := func(string) (string, bool) { return "p@ss:w/rd#?%", true }
	for text, want := range map[string]string{
		`server = "smtp://pagos@example.com:${PASSWORD}@mail.example.com:2525"` + from:            "mail.example.com 2525 false pagos@example.com p@ss:w/rd#?% [] es",
		`server = "SMTPS://a%40b.co:x%2Fy@[::1]/"` + from + `language = "EN"`:                     "::1 465 true a@b.co x/y [] en",
		`server = "smtp://localhost"` + from + `alerts = "a@example.com, Ana <b@example.com>"`:    `localhost 587 false   [<a@example.com> "Ana" <b@example.com>] es`,
		`server = "mail.example.com:587"` + from:                                                  "mail.server: must be a URL",
		`server = "smtp://u:${PASSWORD}@mail.example.com:port"` + from:                            "mail.server: must be a URL",
		`server = "smtp://localhost"`:                                                             "mail.from: is required",
		`server = "smtp://localhost"` + from + `alerts = ["owner"]`:                               `mail.alerts: "owner" is not an address`,
		`server = "smtp://localhost"` + from + `alerts = ["a@example.com\r\nBcc: b@example.com"]`: "mail.alerts: ",
		`server = "smtp://localhost"` + from + `language = "pt"`:                                  "mail.language: must be es or en",
		`server = "smtp://localhost"` + from + `to = "a@example.com"`:                             "mail.to: unknown key",
	} {
		settings, err := Parse([]byte("[mail]\n"+text), "", password)
		got := fmt.Sprint(err)
		if err == nil {
			m := settings.Mail
			got = strings.TrimSpace(fmt.Sprintln(m.Host, m.Port, m.TLSFirst, m.User, m.Password, m.Alerts, m.Language))
		} else if strings.Contains(got, "w/rd") {
			t.Errorf("the error has the password: %s", got)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}
