package gateway

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// Driver opens the accounts of one gateway.
type Driver struct {
	// Names are the values of the "gateway" setting.
	Names []string
	Title string
	// Fields are the gateway's own settings.
	Fields []Field
	// Unused names the common settings that change nothing at this gateway.
	Unused []string
	Open   func(Setup) (Port, error)
	// SignedHeaders are kept with a notification, since it cannot be verified again without them.
	SignedHeaders []string
	// Schemes are the ways in which the gateway signs.
	Schemes []Scheme
	Sample  Sample
	// Statement is the layout of the gateway's own report. Without a Parse, only the plain layout can be imported.
	Statement statement.Layout
}

// Sample is an account at the gateway's simulator. The init command writes it, and the demo sells through it.
type Sample struct {
	ID payment.AccountID
	// Settings are lines of TOML: all that the account needs but its gateway, mode, name and base_url.
	Settings string
	// Country and Price are those of the demo's offer. With a MonthlyPrice, it offers a subscription too.
	Country             string
	Price, MonthlyPrice money.Amount
	// NotifiedFromPanel is set where the simulator, like the gateway, notifies only the URL in its panel.
	NotifiedFromPanel bool
}

// Label is a text for the merchant, such as a setting's name in the console.
type Label struct{ English, Spanish string }

// Field is an account setting.
type Field struct {
	Name string
	// Label is needed for a gateway's own setting, and PreviousLabel for the twin of one that Signs.
	Label, PreviousLabel Label
	Required             bool
	Secret               bool
	// Fixed is set for a setting that says whose the account is, on which its payments depend.
	Fixed bool
	// Advanced is set for a setting that few accounts need.
	Advanced bool
	// Signs is set for a key that signs messages. It has a previous_ twin, for the time after a rotation.
	Signs bool
}

// Setup is what a driver opens an account with.
type Setup struct {
	Settings Settings
	Live     bool
	// BaseURL stands in for the scheme and host of every endpoint, if set.
	BaseURL string
	HTTP    *http.Client
	Now     func() time.Time
}

// Registry opens accounts with the drivers that the wiring gave it.
type Registry struct {
	Drivers []Driver
	HTTP    *http.Client
	Now     func() time.Time
}

// Driver finds a gateway's driver.
func (r Registry) Driver(name string) (Driver, error) {
	var names []string
	for _, driver := range r.Drivers {
		if slices.Contains(driver.Names, name) {
			return driver, nil
		}
		names = append(names, driver.Names...)
	}
	return Driver{}, payment.Invalid("gateway", "must be one of %s, not %q", strings.Join(names, ", "), name)
}
