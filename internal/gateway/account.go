package gateway

import (
	"cmp"
	"errors"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files.

	"golang.org/x/time/rate"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/wire"
)

// Account is one merchant account at one gateway, in one mode.
type Account struct {
	Port
	Driver  Driver
	ID      payment.AccountID
	Gateway string
	Mode    payment.Mode
	// Name is the merchant as buyers know it.
	Name    string
	Proof   Proof
	TaxRate *money.Rate
	// TaxRateMistake is set if that rate is probably not what was meant.
	TaxRateMistake error
	Zone           *time.Location
	BaseURL        string
	// PublicURL is set for a merchant's own domain.
	PublicURL string
	// Shown are the settings that are not secret.
	Shown Settings
	// Managed is set for an account that is not in the settings file. Only such a one can be Disabled.
	Managed, Disabled bool
	// AllowCardData lets card numbers through the API.
	AllowCardData bool
	// Queries paces the routine queries that this node makes.
	Queries *Pace
	// Lookups bounds the calls that strangers can cause by naming transactions.
	Lookups *rate.Limiter
	// Warnings are for the operator, about settings that are allowed but unusual.
	Warnings []string
	// HideSecrets masks the account's secrets in a text.
	HideSecrets func(string) string
}

// CommonFields are the settings of every account.
var CommonFields = []Field{
	{Name: "gateway", Required: true, Fixed: true}, {Name: "mode", Required: true, Fixed: true}, {Name: "name"}, {Name: "proof"},
	{Name: "allowed_addresses"}, {Name: "tax_rate"}, {Name: "time_zone"}, {Name: "public_url"},
	{Name: "base_url"}, {Name: "allow_card_data"}, {Name: "query_interval"},
}

var accountID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$`)

var zones = map[string]string{
	"AR": "America/Argentina/Buenos_Aires", "BR": "America/Sao_Paulo", "CL": "America/Santiago", "CO": "America/Bogota",
	"MX": "America/Mexico_City", "PA": "America/Panama", "PE": "America/Lima", "UY": "America/Montevideo",
}

// Open checks an account's settings and opens it. Errors name the setting, and never quote a secret.
func (r Registry) Open(id payment.AccountID, settings Settings) (*Account, error) {
	if !accountID.MatchString(string(id)) {
		return nil, payment.Invalid("id", "must be up to 64 letters, digits, - or _, since it is part of URLs")
	}
	a := &Account{ID: id, Gateway: strings.ToLower(settings["gateway"]), Name: settings["name"]}
	driver, err := r.Driver(a.Gateway)
	if err != nil {
		return nil, err
	}
	a.Driver = driver
	if err := checkNames(settings, driver.AllFields()); err != nil {
		return nil, err
	}
	if a.Mode, err = OneOf(settings, "mode", payment.Test, payment.Live); err != nil {
		return nil, err
	}
	if a.BaseURL, err = BaseURL("base_url", settings["base_url"]); err != nil {
		return nil, err
	}
	if a.PublicURL, err = BaseURL("public_url", settings["public_url"]); err != nil {
		return nil, err
	}
	a.Shown = maps.Clone(settings)
	var secrets []string
	for _, field := range driver.AllFields() {
		if field.Secret {
			secrets = append(secrets, settings[field.Name])
			delete(a.Shown, field.Name)
		}
	}
	a.HideSecrets = func(text string) string { return wire.RedactSecrets(text, secrets...) }
	setup := Setup{Settings: settings, Live: a.Mode == payment.Live, BaseURL: a.BaseURL, HTTP: r.HTTP, Now: r.Now}
	if a.Port, err = driver.open(setup); err != nil {
		return nil, err
	}
	if err := a.checkRequired(); err != nil {
		return nil, err
	}
	if setup.Live && a.BaseURL != "" {
		a.Warnings = append(a.Warnings, "this live account has a base_url, so it talks to "+a.BaseURL+" and not to "+a.Title)
	}
	return a, cmp.Or(a.readProof(settings), a.readLocale(settings), a.readLimits(settings))
}

func checkNames(settings Settings, fields []Field) error {
	var known []string
	for _, field := range fields {
		known = append(known, field.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if !slices.Contains(known, name) {
			return payment.Invalid(name, "is not a setting of this gateway, which has %s", strings.Join(known, ", "))
		}
	}
	for _, field := range fields {
		if field.Required && settings[field.Name] == "" {
			return payment.Invalid(field.Name, "is required")
		}
	}
	return nil
}

// usualQueryGap is for a gateway that names no rate, and for simulators.
const usualQueryGap = 100 * time.Millisecond

func (a *Account) readQueryGap(text string) (time.Duration, error) {
	switch {
	case strings.EqualFold(text, "real") || text == "" && a.BaseURL == "":
		return cmp.Or(a.QueryGap, usualQueryGap), nil
	case text == "":
		return usualQueryGap, nil
	}
	gap, err := time.ParseDuration(text)
	if err != nil || gap <= 0 {
		return 0, payment.Invalid("query_interval", `must be a length of time such as "100ms" or "1m", or "real" for the gateway's own`)
	}
	return gap, nil
}

func (a *Account) readLimits(settings Settings) (err error) {
	if a.QueryGap, err = a.readQueryGap(settings["query_interval"]); err != nil {
		return err
	}
	a.Queries = &Pace{gap: a.QueryGap}
	a.Lookups = rate.NewLimiter(1, 10)
	allowed, err := OneOf(settings, "allow_card_data", "false", "true")
	a.AllowCardData = allowed == "true"
	return err
}

func (a *Account) readProof(settings Settings) (err error) {
	if setting := a.Unlocks[CanQuery]; strings.EqualFold(settings["proof"], string(ProofQuery)) && setting != "" {
		return payment.Invalid("proof", `can be "query" only with %s`, setting)
	}
	if a.Proof, err = OneOf(settings, "proof", a.Proofs...); err != nil {
		return err
	}
	list, set := settings["allowed_addresses"]
	if !set {
		return nil
	}
	if a.Proof != ProofAddress {
		a.Warnings = append(a.Warnings, `allowed_addresses applies only with proof = "address"`)
	} else if list == "" {
		return payment.Invalid("allowed_addresses", "is empty, which would refuse every notification")
	}
	a.Senders, err = Prefixes("allowed_addresses", list)
	return err
}

func (a *Account) readLocale(settings Settings) (err error) {
	if text := settings["tax_rate"]; text != "" {
		rate, err := money.ParseRate(text)
		if err != nil {
			return payment.Invalid("tax_rate", "%v", err)
		}
		a.TaxRate = &rate
		if LooksLikeFraction(text) {
			a.TaxRateMistake = payment.Invalid("tax_rate", "is a percentage, and %s looks like a fraction; 19%% is written 19", text)
			a.Warnings = append(a.Warnings, a.TaxRateMistake.Error())
		}
	}
	if a.Zone, err = time.LoadLocation(cmp.Or(settings["time_zone"], zones[a.Country])); err != nil {
		return payment.Invalid("time_zone", "must be a zone such as America/Bogota, not %q", settings["time_zone"])
	}
	return nil
}

// Accepts reports whether a notification may come from an address.
func (a *Account) Accepts(source netip.Addr) bool {
	return a.Proof != ProofAddress || slices.ContainsFunc(a.Senders, func(p netip.Prefix) bool { return p.Contains(source) })
}

// DoesWithout reports whether an error says only that queries are barred, and the account's proof needs none.
func (a *Account) DoesWithout(err error) bool {
	return errors.Is(err, ErrQueriesBarred) && a.Proof != ProofQuery
}

// Language is for buyers who show no preference.
func (a *Account) Language() payment.Language {
	if a.Country == "BR" {
		return payment.Portuguese
	}
	return payment.Spanish
}

// ZoneOf is the zone in which to show several accounts together: that of the first.
func ZoneOf(accounts []*Account) *time.Location {
	if len(accounts) == 0 {
		return time.UTC
	}
	return accounts[0].Zone
}
