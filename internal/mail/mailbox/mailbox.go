// Package mailbox is an SMTP server on loopback that keeps what it is sent, for the demo and the tests.
package mailbox

import (
	"crypto/tls"
	"io"
	"log"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

const (
	maxLetters     = 100
	maxLetterBytes = 256 << 10
)

// Options make a mailbox stricter. The zero value takes any mail.
type Options struct {
	// User and Password are required of senders, if set.
	User, Password string
	// TLS is offered by STARTTLS, or begun at once with TLSFirst.
	TLS      *tls.Config
	TLSFirst bool
	// Unknown are addresses that it refuses.
	Unknown []string
}

// Letter is a message as it arrived, decoded.
type Letter struct {
	Recipients    []string
	Header        mail.Header
	Subject, Text string
	ReceivedAt    time.Time
	// Encrypted is set if it came over TLS.
	Encrypted bool
}

// Mailbox is a running server.
type Mailbox struct {
	// Address is its host and port.
	Address  string
	options  Options
	server   *smtp.Server
	listener net.Listener

	mu       sync.Mutex
	letters  []Letter
	refusing bool
}

// Start listens on a free port.
func Start(o Options) (*Mailbox, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	if o.TLSFirst {
		listener = tls.NewListener(listener, o.TLS)
	}
	m := &Mailbox{Address: listener.Addr().String(), options: o, listener: listener}
	m.server = smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) { return &session{Mailbox: m, conn: conn}, nil }))
	m.server.Domain = "localhost"
	m.server.TLSConfig = o.TLS
	m.server.AllowInsecureAuth = true
	m.server.MaxMessageBytes = maxLetterBytes
	m.server.ErrorLog = log.New(io.Discard, "", 0)
	go func() { _ = m.server.Serve(listener) }() // it ends when the mailbox is closed
	return m, nil
}

// Close stops the server.
func (m *Mailbox) Close() error {
	err := m.server.Close()
	_ = m.listener.Close() // the server has closed it, unless it had not begun to serve
	return err
}

// Letters lists the latest, oldest first.
func (m *Mailbox) Letters() []Letter {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.letters)
}

// Refuse has senders told to come back later, or ends that.
func (m *Mailbox) Refuse(refusing bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.refusing = refusing
}

type session struct {
	*Mailbox
	conn       *smtp.Conn
	signedIn   bool
	recipients []string
}

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		s.signedIn = user == s.options.User && password == s.options.Password
		if !s.signedIn {
			// Some servers do echo it.
			return &smtp.SMTPError{Code: 535, Message: "wrong password: " + password}
		}
		return nil
	}), nil
}

func (s *session) Mail(string, *smtp.MailOptions) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.refusing:
		return &smtp.SMTPError{Code: 451, Message: "try again later"}
	case s.options.User != "" && !s.signedIn:
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *session) Rcpt(address string, _ *smtp.RcptOptions) error {
	if slices.Contains(s.options.Unknown, address) {
		return &smtp.SMTPError{Code: 550, Message: "no such user"}
	}
	s.recipients = append(s.recipients, address)
	return nil
}

func (s *session) Data(data io.Reader) error {
	letter, err := readLetter(data)
	if err != nil {
		return err
	}
	letter.Recipients = s.recipients
	_, letter.Encrypted = s.conn.TLSConnectionState()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.letters = append(s.letters[max(0, len(s.letters)-maxLetters+1):], letter)
	return nil
}

func (s *session) Reset()        { s.recipients = nil }
func (s *session) Logout() error { return nil }

func readLetter(data io.Reader) (Letter, error) {
	message, err := mail.ReadMessage(data)
	if err != nil {
		return Letter{}, err
	}
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	if err != nil {
		return Letter{}, err
	}
	body := message.Body
	if message.Header.Get("Content-Transfer-Encoding") == "quoted-printable" {
		body = quotedprintable.NewReader(body)
	}
	text, err := io.ReadAll(body)
	return Letter{Header: message.Header, Subject: subject, Text: strings.ReplaceAll(string(text), "\r\n", "\n"), ReceivedAt: time.Now()}, err
}
