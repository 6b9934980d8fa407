package config

import (
	"cmp"
	"net"
	"net/mail"
	"net/url"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
)

// Mail is how Recaudo sends e-mail, and who is told of trouble.
type Mail struct {
	Host string
	Port int
	// TLSFirst is set for smtps://. With smtp://, TLS begins by STARTTLS.
	TLSFirst       bool
	User, Password string
	From           *mail.Address
	Alerts         []*mail.Address
	// Language is that of the alerts.
	Language payment.Language
}

// HasAlerts reports whether the settings name anyone to alert.
func (c *Config) HasAlerts() bool { return c.Mail != nil && len(c.Mail.Alerts) > 0 }

// readMail is nil if the file has no [mail].
func readMail(s *section) *Mail {
	if s.values == nil {
		return nil
	}
	m := &Mail{Language: payment.Language(strings.ToLower(cmp.Or(s.text("language"), string(payment.Spanish))))}
	if !m.readServer(s.required("server")) {
		s.fail("server", "must be a URL such as smtp://user:password@mail.example.com:587, or begin with smtps://")
	}
	var err error
	if m.From, err = readSender(s.required("from")); err != nil {
		s.fail("from", "must be one address, such as pagos@example.com")
	}
	for _, text := range s.list("alerts") {
		addresses, err := mail.ParseAddressList(text)
		if err != nil {
			s.fail("alerts", "%.100q is not an address such as owner@example.com", text)
		}
		m.Alerts = append(m.Alerts, addresses...)
	}
	if m.Language != payment.Spanish && m.Language != payment.English {
		s.fail("language", "must be es or en")
	}
	return m
}

// readSender also takes a name that lacks the quotes which its comma would need, as in Tienda, S.A.S. <a@example.com>.
func readSender(text string) (*mail.Address, error) {
	sender, err := mail.ParseAddress(text)
	name, address, hasName := strings.Cut(text, "<")
	if err == nil || !hasName || strings.ContainsAny(name, "@\r\n") {
		return sender, err
	}
	if sender, err = mail.ParseAddress("<" + address); err == nil {
		sender.Name = strings.TrimSpace(name)
	}
	return sender, err
}

// readServer is laxer than a URL's rules, since a user name usually holds an @ and a pasted password anything.
func (m *Mail) readServer(text string) (ok bool) {
	scheme, rest, _ := strings.Cut(text, "://")
	defaultPort := map[string]string{"smtp": "587", "smtps": "465"}[strings.ToLower(scheme)]
	m.TLSFirst = strings.EqualFold(scheme, "smtps")
	if at := strings.LastIndexByte(rest, '@'); at >= 0 {
		user, password, _ := strings.Cut(rest[:at], ":")
		m.User = unescapeIfValid(user)
		m.Password = unescapeIfValid(password)
		rest = rest[at+1:]
	}
	address, err := url.Parse("//" + strings.TrimSuffix(rest, "/"))
	if err != nil || defaultPort == "" || address.Hostname() == "" || address.Path != "" || address.RawQuery != "" {
		return false
	}
	port, err := strconv.ParseUint(cmp.Or(address.Port(), defaultPort), 10, 16)
	m.Host = address.Hostname()
	m.Port = int(port)
	return err == nil && port > 0
}

func unescapeIfValid(text string) string {
	if unescaped, err := url.PathUnescape(text); err == nil {
		return unescaped
	}
	return text
}

// IsLoopback reports a server on this machine, which needs no TLS.
func (m *Mail) IsLoopback() bool {
	return strings.EqualFold(m.Host, "localhost") || net.ParseIP(m.Host).IsLoopback()
}
