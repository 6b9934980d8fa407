package httpx_test

import (
	"net/http"
	"net/netip"
	"testing"

	"github.com/recaudo/recaudo/internal/web/httpx"
)

func FuzzAClientCannotChooseItsOwnAddress(f *testing.F) {
	for _, seed := range []string{"34.233.144.154", "10.0.0.2, 34.233.144.154:443", ",, [::1]:x", ""} {
		f.Add(seed)
	}
	proxies := httpx.Proxies{netip.MustParsePrefix("10.0.0.0/8")}
	f.Fuzz(func(t *testing.T, claimed string) {
		for peer, forwarded := range map[string]string{"203.0.113.9:1": claimed, "10.0.0.1:1": claimed + ", ::ffff:203.0.113.9, 10.0.0.2"} {
			request := &http.Request{RemoteAddr: peer, Header: http.Header{"X-Forwarded-For": {forwarded}}}
			if got := proxies.Client(request); got != netip.MustParseAddr("203.0.113.9") {
				t.Fatalf("from %s with %q: %v", peer, forwarded, got)
			}
		}
	})
}
