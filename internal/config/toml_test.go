package config_test

import (
	"testing"

	"github.com/recaudo/recaudo/internal/config"
)

func TestPastedSpacesAndLineEndsAreRead(t *testing.T) {
	c, err := config.Parse([]byte("listen\u00a0=\u00a0'127.0.0.1:9'\rstrict_requests = true\r"), "", nil)
	if err != nil || c.Listen != "127.0.0.1:9" || !c.StrictRequests {
		t.Errorf("got %+v, %v", c, err)
	}
}
