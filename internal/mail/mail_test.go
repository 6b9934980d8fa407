package mail

import (
	"context"
	"crypto/x509"
	"net"
	"net/http/httptest"
	netmail "net/mail"
	"slices"
	"strings"
	"testing"
	"time"

	gomail "github.com/wneessen/go-mail"

	"github.com/recaudo/recaudo/internal/config"
	"github.com/recaudo/recaudo/internal/mail/mailbox"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func senderTo(server string) Sender {
	text := "[mail]\nserver = '" + server + "'\nfrom = 'Café <pagos@example.com>'\nalerts = ['a@example.com', 'b@example.com']"
	return Sender{Settings: must(config.Parse([]byte(text), "", nil)).Mail}
}

func start(t *testing.T, o mailbox.Options) *mailbox.Mailbox {
	box := must(mailbox.Start(o))
	t.Cleanup(func() { _ = box.Close() })
	return box
}

// withTLS borrows a certificate for example.com and 127.0.0.1.
func withTLS(t *testing.T, o mailbox.Options) (mailbox.Options, *x509.CertPool) {
	lender := httptest.NewTLSServer(nil)
	t.Cleanup(lender.Close)
	roots := x509.NewCertPool()
	roots.AddCert(lender.Certificate())
	o.TLS = lender.TLS
	return o, roots
}

func TestTextStaysTextInTheSubjectAndTheBody(t *testing.T) {
	box := start(t, mailbox.Options{User: "u", Password: "s3cret"})
	s := senderTo("smtp://u:s3cret@" + box.Address)
	text := "Añadió\n.\nMAIL FROM:<x@example.com>\n" + strings.Repeat("é", 2000) + "\n"
	taken := must(s.Send(t.Context(), Message{To: s.Settings.Alerts, Subject: "Pagó\r\nBcc: x@example.com", Text: text}))
	letters := box.Letters()
	if taken != 2 || len(letters) != 1 {
		t.Fatalf("taken for %d, in %d letters", taken, len(letters))
	}
	l := letters[0]
	from := must(netmail.ParseAddress(l.Header.Get("From")))
	if l.Subject != "Pagó Bcc: x@example.com" || l.Text != text || len(l.Recipients) != 2 || l.Header.Get("Bcc") != "" || from.Name != "Café" {
		t.Errorf("got %+v", l)
	}
}

func TestOneUnknownAddressDoesNotSilenceTheRest(t *testing.T) {
	box := start(t, mailbox.Options{Unknown: []string{"a@example.com"}})
	s := senderTo("smtp://" + box.Address)
	taken, err := s.Send(t.Context(), Message{To: s.Settings.Alerts, Subject: "s", Text: "t"})
	if letters := box.Letters(); taken != 1 || err == nil || !strings.Contains(err.Error(), "a@example.com") || !slices.Equal(letters[0].Recipients, []string{"b@example.com"}) {
		t.Errorf("taken for %d, with %v: %+v", taken, err, letters)
	}
}

func TestSMTPSChecksTheCertificateAndAnErrorHidesThePassword(t *testing.T) {
	options, roots := withTLS(t, mailbox.Options{User: "u", Password: "s3cret", TLSFirst: true})
	box := start(t, options)
	send := func(password string, roots *x509.CertPool) string {
		s := senderTo("smtps://u:" + password + "@" + box.Address)
		s.Roots = roots
		if _, err := s.Send(t.Context(), Message{To: s.Settings.Alerts}); err != nil {
			return err.Error()
		}
		return ""
	}
	untrusted, wrong, right := send("s3cret", x509.NewCertPool()), send("old-one", roots), send("s3cret", roots)
	if !strings.Contains(untrusted, "certificate") || !strings.Contains(wrong, "[password]") || right != "" {
		t.Errorf("got %q, %q and %q", untrusted, wrong, right)
	}
	if letters := box.Letters(); len(letters) != 1 || !letters[0].Encrypted {
		t.Errorf("got %+v", letters)
	}
}

func TestAServerElsewhereMustOfferSTARTTLS(t *testing.T) {
	options, roots := withTLS(t, mailbox.Options{})
	for box, offersTLS := range map[*mailbox.Mailbox]bool{start(t, options): true, start(t, mailbox.Options{}): false} {
		// The settings name another machine, and the connection is made to the mailbox in its place.
		s := senderTo("smtp://example.com")
		s.Roots = roots
		toMailbox := gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return net.Dial("tcp", box.Address) })
		msg := gomail.NewMsg()
		msg.FromMailAddress(s.Settings.From)
		msg.ToMailAddress(s.Settings.Alerts...)
		err := must(gomail.NewClient(s.Settings.Host, append(s.options(t.Context()), toMailbox)...)).DialAndSend(msg)
		if sent := len(box.Letters()) == 1 && box.Letters()[0].Encrypted; sent != offersTLS || (err == nil) != offersTLS {
			t.Errorf("with STARTTLS %t: %v, %+v", offersTLS, err, box.Letters())
		}
	}
}

func TestAServerThatSaysNothingIsLeftWhenTheContextEnds(t *testing.T) {
	silent := must(net.Listen("tcp", "127.0.0.1:0"))
	defer silent.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	s := senderTo("smtp://" + silent.Addr().String())
	if taken, err := s.Send(ctx, Message{To: s.Settings.Alerts}); taken != 0 || err == nil || !strings.Contains(err.Error(), "did not answer in time") {
		t.Errorf("got %d, %v", taken, err)
	}
}
