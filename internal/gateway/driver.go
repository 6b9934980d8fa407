package gateway

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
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
}

// Field is an account setting.
type Field struct {
	Name     string
	Required bool
	Secret   bool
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
