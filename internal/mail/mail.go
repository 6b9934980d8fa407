// Package mail sends plain text through the SMTP server of the settings.
package mail

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"

	"github.com/recaudo/recaudo/internal/config"
)

// Timeout bounds one Send.
const Timeout = 30 * time.Second

// Message is one e-mail.
type Message struct {
	To            []*netmail.Address
	Subject, Text string
}

// Sender sends messages. Each has a connection of its own.
type Sender struct {
	Settings *config.Mail
	// Roots replace the system's certificate authorities, if set.
	Roots *x509.CertPool
}

// Send counts the recipients that the server took the message for. Its error may be about the others.
func (s Sender) Send(ctx context.Context, message Message) (taken int, _ error) {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	err := s.sendToAll(ctx, message)
	if err == nil {
		return len(message.To), nil
	}
	refusal, ok := errors.AsType[*gomail.SendError](err)
	if recipientRefused := ok && refusal.Reason == gomail.ErrSMTPRcptTo; !recipientRefused || len(message.To) == 1 {
		return 0, s.explain(ctx, err)
	}
	// One address that no longer exists must not silence the rest.
	var failures []error
	for _, recipient := range message.To {
		alone := message
		alone.To = []*netmail.Address{recipient}
		if err := s.sendToAll(ctx, alone); err != nil {
			failures = append(failures, err)
		}
	}
	return len(message.To) - len(failures), s.explain(ctx, errors.Join(failures...))
}

// explain names the server, and hides the password, which a server's refusal may echo.
func (s Sender) explain(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	text := strings.ReplaceAll(err.Error(), "\n", "; ")
	if ctx.Err() != nil {
		text = "it did not answer in time; a port that begins with TLS, as 465 does, needs smtps://"
	}
	if s.Settings.Password != "" {
		text = strings.ReplaceAll(text, s.Settings.Password, "[password]")
	}
	return fmt.Errorf("the mail server %s:%d: %s", s.Settings.Host, s.Settings.Port, text)
}

func (s Sender) sendToAll(ctx context.Context, message Message) error {
	msg := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	msg.FromMailAddress(s.Settings.From)
	msg.ToMailAddress(message.To...)
	msg.Subject(strings.Join(strings.Fields(message.Subject), " "))
	msg.SetMessageIDWithValue(rand.Text() + "@" + s.domain())
	// No holiday reply should answer it.
	msg.SetGenHeader("Auto-Submitted", "auto-generated")
	msg.SetBodyString(gomail.TypeTextPlain, message.Text)

	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	client, err := gomail.NewClient(s.Settings.Host, s.options(ctx)...)
	if err != nil {
		return err
	}
	// A failure to say goodbye does not unsend it.
	if err := client.DialAndSendWithContext(ctx, msg); !msg.IsDelivered() {
		return err
	}
	return nil
}

// domain stands for this machine, whose own name is often one that servers refuse.
func (s Sender) domain() string {
	return s.Settings.From.Address[strings.LastIndexByte(s.Settings.From.Address, '@')+1:]
}

func (s Sender) options(session context.Context) []gomail.Option {
	secure := &tls.Config{ServerName: s.Settings.Host, RootCAs: s.Roots, MinVersion: tls.VersionTLS12}
	policy := gomail.TLSMandatory
	if s.Settings.TLSFirst || s.Settings.IsLoopback() {
		policy = gomail.NoTLS // which means no STARTTLS
	}
	options := []gomail.Option{
		gomail.WithPort(s.Settings.Port), gomail.WithHELO(s.domain()), gomail.WithTimeout(2 * Timeout), gomail.WithTLSPolicy(policy), gomail.WithTLSConfig(secure),
		// The library heeds a context only while it dials, and leaves a connection open after a failed greeting.
		gomail.WithDialContextFunc(func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := new(net.Dialer).DialContext(ctx, network, address)
			if err != nil {
				return nil, err
			}
			context.AfterFunc(session, func() { _ = conn.Close() })
			if s.Settings.TLSFirst {
				return tls.Client(conn, secure), nil
			}
			return conn, nil
		}),
	}
	if s.Settings.User == "" {
		return options
	}
	// The library need not check for TLS again: by now the connection has it, or is to this machine.
	return append(options, gomail.WithUsername(s.Settings.User), gomail.WithPassword(s.Settings.Password),
		gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc))
}
