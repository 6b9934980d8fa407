package rehearse

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
)

func TestAMissingNotificationIsExcusedOnlyOnARealTestAccount(t *testing.T) {
	excused, fault := Step{"notification.not_in_tests", Warning}, Step{"notification.none", Fault}
	for _, c := range []struct {
		mode    payment.Mode
		baseURL string
		want    Step
	}{
		{payment.Test, "", excused},
		{payment.Test, "https://api.example.com", excused},
		{payment.Test, "http://127.0.0.1:8090", fault},
		{payment.Test, "http://sandbox:8090", fault},
		{payment.Test, "http://host.docker.internal:8090", fault},
		{payment.Live, "", fault},
	} {
		account := &gateway.Account{Mode: c.mode, BaseURL: c.baseURL}
		account.Rehearsal.UnreliableTestNotifications = true
		r := rehearsal{account: account, notifyURL: "https://pagos.example.com/notify/a", notifyURLAnswers: true}
		r.terminal = newTerminal(Options{Language: payment.English, In: strings.NewReader(""), Out: io.Discard})
		r.checkNotification(&scene{}, time.Time{})
		if r.steps[0] != c.want {
			t.Errorf("%s at %q: got %v, want %v", c.mode, c.baseURL, r.steps[0], c.want)
		}
	}
}
