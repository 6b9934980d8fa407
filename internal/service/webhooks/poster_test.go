package webhooks

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/store"
)

func TestAnAddedEndpointIsJudgedOnTheAddressThatIsDialled(t *testing.T) {
	var requests atomic.Int64
	shop := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer shop.Close()
	byName := strings.Replace(shop.URL, "127.0.0.1", "localhost", 1)
	try := func(allowed reach, address string, added bool) reply {
		e := &endpoint{added: added, credentials: credentials{URL: address + "/hook?token=hidden"}}
		e.drawSecret(time.Now())
		return newPoster(allowed).try(t.Context(), e, store.Event{ID: "evt_1", Body: []byte("{}")}, time.Now())
	}
	for _, address := range []string{shop.URL, byName, strings.Replace(byName, "http", "https", 1)} {
		if r := try(reachOf("127.0.0.2/32"), address, true); r.Error != errOutOfReach.Error() {
			t.Errorf("%s: got %+v", address, r)
		}
	}
	if requests.Load() != 0 {
		t.Fatal("a request arrived")
	}
	if inNetworks, inSettings := try(reachOf("127.0.0.1/32"), byName, true), try(reachOf(), byName, false); !inNetworks.Succeeded() || !inSettings.Succeeded() {
		t.Errorf("got %+v and %+v", inNetworks, inSettings)
	}
}
