package webhooks

import (
	"context"
	"errors"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"code.dny.dev/ssrf"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

const (
	maxURL        = 2000
	lookUpTimeout = 3 * time.Second
)

// reach says where an added endpoint may be. Without it, the holder of one merchant's key could have Recaudo post to
// the machines beside it, and read their answers.
type reach struct {
	networks []netip.Prefix
	lookUp   func(ctx context.Context, network, host string) ([]netip.Addr, error)
}

const reachRule = "must be https at a public address, or else inside the networks of the setting webhook_networks"

var (
	errOutOfReach   = errors.New("the address is not allowed: it " + reachRule)
	publicAddresses = ssrf.New()
)

func (r reach) allows(scheme string, address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	inNetworks := slices.ContainsFunc(r.networks, func(network netip.Prefix) bool { return network.Contains(address) })
	return inNetworks || scheme == "https" && publicAddresses.SafeAddr(address) == nil
}

// guard is a net.Dialer's Control. It sees the very address that is about to be dialled, so a name that changes its
// answer gains nothing.
func (r reach) guard(scheme string) func(network, address string, _ syscall.RawConn) error {
	return func(_, address string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(address)
		if err != nil || !r.allows(scheme, target.Addr()) {
			return errOutOfReach
		}
		return nil
	}
}

// checkURL refuses at once what the guard would refuse at every delivery.
func (r reach) checkURL(ctx context.Context, text string) error {
	address, err := gateway.WebURL("url", text)
	if err != nil {
		return err
	}
	if len(text) > maxURL || strings.Contains(text, " ") {
		return payment.Invalid("url", "must be at most %d bytes, with no spaces", maxURL)
	}
	if port, err := strconv.ParseUint(address.Port(), 10, 16); address.Port() != "" && (err != nil || port == 0) {
		return payment.Invalid("url", "has a port that is not between 1 and 65535")
	}
	if !r.mayAllow(ctx, address.Scheme, strings.ToLower(strings.TrimSuffix(address.Hostname(), "."))) {
		return payment.Invalid("url", reachRule)
	}
	return nil
}

func (r reach) mayAllow(ctx context.Context, scheme, host string) bool {
	if literal, err := netip.ParseAddr(host); err == nil {
		return r.allows(scheme, literal)
	}
	switch {
	case isNumeric(host):
		return false
	case scheme == "https" && !isPrivateName(host):
		return true // the site may not be up yet, and its address may change
	case len(r.networks) == 0:
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, lookUpTimeout)
	defer cancel()
	addresses, _ := r.lookUp(ctx, "ip", host) // a name that cannot be found is in no network
	return slices.ContainsFunc(addresses, func(address netip.Addr) bool { return r.allows(scheme, address) })
}

// isNumeric reports an address in a spelling such as 0x7f.1 or 2130706433, which resolvers disagree on.
func isNumeric(host string) bool {
	last := host[strings.LastIndexByte(host, '.')+1:]
	return strings.HasPrefix(last, "0x") || strings.Trim(last, "0123456789") == ""
}

// isPrivateName reports a name that only a private network resolves.
func isPrivateName(host string) bool {
	suffixes := []string{".localhost", ".localdomain", ".local", ".internal", ".home.arpa"}
	return !strings.Contains(host, ".") || slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(host, suffix) })
}
