package webhooks

import (
	"context"
	"errors"
	"net/netip"
	"strings"
	"testing"
)

// Nothing here dials or resolves: the guard is called as a dialer would call it, and names are looked up in a map.

func reachOf(networks ...string) reach {
	names := map[string]string{"localhost": "127.0.0.1", "shop": "10.1.2.3", "db.internal": "10.2.0.1", "shop.example.com": "93.184.216.34"}
	r := reach{lookUp: func(_ context.Context, _, host string) ([]netip.Addr, error) {
		address, err := netip.ParseAddr(names[host])
		if err != nil {
			return nil, errors.New("no such host")
		}
		return []netip.Addr{address}, nil
	}}
	for _, network := range networks {
		r.networks = append(r.networks, netip.MustParsePrefix(network))
	}
	return r
}

func TestTheGuardLetsThroughOnlyPublicHTTPSAndTheNetworks(t *testing.T) {
	r := reachOf("10.1.0.0/16", "fd00:1::/32")
	check := func(scheme, hosts string, want bool) {
		for host := range strings.FieldsSeq(hosts) {
			if allowed := r.guard(scheme)("tcp", host+":8443", nil) == nil; allowed != want {
				t.Errorf("%s://%s: allowed is %t", scheme, host, allowed)
			}
		}
	}
	const public, inNetworks = "93.184.216.34 [2606:2800:220:1::1] [::ffff:93.184.216.34]", "10.1.0.7 [::ffff:10.1.0.7] [fd00:1::7]"
	const private = "127.0.0.1 0.0.0.0 10.2.0.1 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1 255.255.255.255 [::1] [::] " +
		"[::ffff:127.0.0.1] [fe80::1%eth0] [fd00:2::1] [64:ff9b::a02:1] [2002:a02:1::] not-an-address"
	check("https", public+" "+inNetworks, true)
	check("http", inNetworks, true)
	check("http", public+" "+private, false)
	check("https", private, false)
}

func TestAURLThatCouldNeverBeReachedIsRefusedAtOnce(t *testing.T) {
	for _, c := range []struct {
		reach          reach
		taken, refused string
	}{
		{
			reachOf(), "https://shop.example.com/hooks?token=a HTTPS://Not-Up-Yet.example.com.:8443 https://user:pass@93.184.216.34 https://3m.com",
			"http://shop.example.com http://93.184.216.34 https://localhost https://LOCALHOST. https://a.localhost https://shop https://db.internal " +
				"https://127.0.0.1 https://[::1] https://[::ffff:10.0.0.1] https://2130706433 https://0x7f.0.0.1 https://127.1 https://017700000001 " +
				"https://shop.example.com@10.0.0.1 https://shop.example.com:0 https://shop.example.com:70000 ftp://shop.example.com shop.example.com https://",
		},
		{
			reachOf("10.1.0.0/16"), "http://10.1.0.7:3000 http://shop/hooks https://shop https://shop.example.com",
			"http://10.2.0.1 http://db.internal http://localhost http://shop.example.com http://nowhere",
		},
	} {
		for address := range strings.FieldsSeq(c.taken) {
			if err := c.reach.checkURL(t.Context(), address); err != nil {
				t.Errorf("%s: %v", address, err)
			}
		}
		for address := range strings.FieldsSeq(c.refused) {
			if err := c.reach.checkURL(t.Context(), address); err == nil || !strings.HasPrefix(err.Error(), "url: ") {
				t.Errorf("%s: %v", address, err)
			}
		}
	}
}
