// Package config reads recaudo.toml. Every error names the key at fault, and none quotes a secret.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

// MinSecret is the least length of an API key.
const MinSecret = 24

// Config is the settings file. An account's settings are checked when it is opened.
type Config struct {
	Listen string
	// PublicURL is empty where it follows from the address that is bound.
	PublicURL      string
	Database       string
	TrustedProxies []netip.Prefix
	ReconcileAfter time.Duration
	// EraseAfter is zero to keep buyers' data for good.
	EraseAfter      time.Duration
	TLSCert, TLSKey string
	LogLevel        slog.Level
	// EncryptionKeys seal managed accounts' credentials; the current one is first.
	EncryptionKeys []string
	// SandboxURL is the base_url of managed test accounts.
	SandboxURL string
	// StrictRequests refuses requests that are probably mistakes, which are otherwise only logged.
	StrictRequests bool
	Keys           []Key
	Webhooks       []Webhook
	// WebhookNetworks are the private networks in which an added endpoint may be.
	WebhookNetworks []netip.Prefix
	// Mail is nil if none is to be sent.
	Mail     *Mail
	Accounts map[payment.AccountID]gateway.Settings
}

// LocalURL is where this machine reaches the service.
func (c *Config) LocalURL() string {
	host, port, _ := net.SplitHostPort(c.Listen) // checked when it was loaded
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	if c.TLSCert != "" {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}

// Key is an API key.
type Key struct {
	Name string
	// Secrets has the current one first.
	Secrets []string
	// Accounts is empty for all.
	Accounts []payment.AccountID
	ReadOnly bool
}

// Load reads a settings file. A relative path in it is relative to the file.
func Load(path string) (*Config, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf(`%s does not exist; run "recaudo init" to write one, or name another with --config`, path)
	} else if err != nil {
		return nil, err
	}
	config, err := Parse(text, filepath.Dir(path), os.LookupEnv)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return config, nil
}

// Parse reads settings.
func Parse(text []byte, folder string, lookupEnv func(string) (string, bool)) (*Config, error) {
	values, err := readTOML(text)
	if err != nil {
		return nil, err
	}
	top := newSection(values, lookupEnv)
	c := &Config{
		Listen: cmp.Or(top.text("listen"), "127.0.0.1:8080"), Database: inFolder(folder, cmp.Or(top.text("database"), "recaudo.db")),
		ReconcileAfter: top.duration("reconcile_after", 7*time.Minute), Accounts: map[payment.AccountID]gateway.Settings{},
	}
	c.readAddresses(top)
	c.readOperation(top, folder)
	accounts := top.section("accounts")
	for _, id := range slices.Sorted(maps.Keys(accounts.values)) {
		c.Accounts[payment.AccountID(id)] = accounts.section(id).all()
	}
	for _, section := range top.sections("keys") {
		c.Keys = append(c.Keys, c.readKey(section))
	}
	for _, section := range top.sections("webhooks") {
		c.Webhooks = append(c.Webhooks, c.readWebhook(section))
	}
	c.Mail = readMail(top.section("mail"))
	return c, top.finish()
}

func inFolder(folder, path string) string {
	if path == "" || filepath.IsAbs(path) || strings.Contains(path, "://") {
		return path
	}
	return filepath.Join(folder, path)
}

func (c *Config) readAddresses(top *section) {
	var err error
	if _, _, err = net.SplitHostPort(c.Listen); err != nil {
		top.fail("listen", "must be a host and port, such as 127.0.0.1:8080")
	}
	if scheme, _, isURL := strings.Cut(c.Database, "://"); isURL && scheme != "postgres" && scheme != "postgresql" || strings.HasSuffix(c.Database, ":memory:") {
		top.fail("database", "must be the name of a SQLite file or a postgres:// URL")
	}
	c.PublicURL, err = gateway.BaseURL("public_url", top.text("public_url"))
	top.adopt(err)
	c.SandboxURL, err = gateway.BaseURL("sandbox_url", top.text("sandbox_url"))
	top.adopt(err)
	c.WebhookNetworks, err = gateway.Prefixes("webhook_networks", strings.Join(top.list("webhook_networks"), ","))
	top.adopt(err)
	c.TrustedProxies, err = gateway.Prefixes("trusted_proxies", strings.Join(top.list("trusted_proxies"), ","))
	top.adopt(err)
	if slices.ContainsFunc(c.TrustedProxies, func(p netip.Prefix) bool { return p.Bits() == 0 }) {
		top.fail("trusted_proxies", "must not cover every address: anyone could then claim to be a gateway")
	}
}

func (c *Config) readOperation(top *section, folder string) {
	for _, name := range []string{"encryption_key", "previous_encryption_key"} {
		if key := top.text(name); len(key) >= MinSecret {
			c.EncryptionKeys = append(c.EncryptionKeys, key)
		} else if key != "" {
			top.fail(name, "must have at least %d random characters", MinSecret)
		}
	}
	c.StrictRequests = top.boolean("strict_requests")
	c.EraseAfter = top.duration("erase_after", 0)
	c.TLSCert, c.TLSKey = inFolder(folder, top.text("tls_cert")), inFolder(folder, top.text("tls_key"))
	if (c.TLSCert == "") != (c.TLSKey == "") {
		top.fail("tls_key", "and tls_cert go together")
	}
	if c.LogLevel.UnmarshalText([]byte(cmp.Or(top.text("log_level"), "info"))) != nil {
		top.fail("log_level", "must be debug, info, warn or error")
	}
}

func (c *Config) readKey(s *section) Key {
	key := Key{Name: s.required("name"), Secrets: []string{s.required("secret")}, Accounts: c.scope(s), ReadOnly: s.boolean("read_only")}
	if previous := s.text("previous_secret"); previous != "" {
		key.Secrets = append(key.Secrets, previous)
	}
	for i, secret := range key.Secrets {
		name := []string{"secret", "previous_secret"}[i]
		if len(secret) < MinSecret {
			s.fail(name, "must have at least %d characters", MinSecret)
		}
		if slices.ContainsFunc(c.Keys, func(other Key) bool { return slices.Contains(other.Secrets, secret) }) {
			s.fail(name, "is also another key's secret")
		}
	}
	if slices.ContainsFunc(c.Keys, func(other Key) bool { return other.Name == key.Name }) {
		s.fail("name", "%q is also another key's name", key.Name)
	}
	return key
}

func (c *Config) scope(s *section) (accounts []payment.AccountID) {
	for _, name := range s.filter("accounts") {
		id := payment.AccountID(name)
		// With an encryption key, it may be an account that is kept in the database.
		if c.Accounts[id] == nil && len(c.EncryptionKeys) == 0 {
			s.fail("accounts", "there is no [accounts.%s]", id)
		}
		accounts = append(accounts, id)
	}
	return accounts
}
