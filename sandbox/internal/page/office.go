package page

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

var deliveryWords = map[sim.NotificationState]string{
	sim.NotificationQueued: "En cola", sim.NotificationHeld: "Retenido", sim.NotificationDropped: "Perdido",
	sim.NotificationRetrying: "Fallido, se reintentará", sim.NotificationDelivered: "Enviado", sim.NotificationFailed: "Fallido",
}

// office is Izipay's back office.
type office struct {
	lyra.Office
	profile *sim.Profile
}

func registerOffice(mux *http.ServeMux, world *sim.World, profile *sim.Profile) {
	o := office{lyra.Office{World: world}, profile}
	mux.HandleFunc("GET "+profile.BackOffice+"{$}", func(w http.ResponseWriter, r *http.Request) { o.show(w, r, nil) })
	for path, do := range map[string]func(*http.Request) error{
		"capture":      func(r *http.Request) error { return o.RunCaptureBatch(r.Context()) },
		"subscription": func(r *http.Request) error { return o.RunSubscription(r.Context(), r.PostFormValue("id")) },
		"resend":       func(r *http.Request) error { return o.Resend(r.Context(), r.PostFormValue("id")) },
		"validate":     func(r *http.Request) error { return o.act(r, sim.Action{Type: sim.ActionApprove}) },
		"cancel":       func(r *http.Request) error { return o.act(r, sim.Action{Type: sim.ActionVoid}) },
		"refund":       o.refund,
	} {
		mux.Handle("POST "+profile.BackOffice+path, http.NewCrossOriginProtection().Handler(o.button(do)))
	}
}

// button redirects, so that reloading the page does not refund again.
func (o office) button(do func(*http.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, maxForm)
		if err := do(r); err != nil {
			o.show(w, r, err)
			return
		}
		http.Redirect(w, r, o.profile.BackOffice, http.StatusSeeOther)
	}
}

func (o office) show(w http.ResponseWriter, r *http.Request, failure error) {
	overview, err := o.Overview(r.Context())
	status := http.StatusOK
	if err = cmp.Or(failure, err); err != nil {
		status = sim.StatusOf(err)
	}
	render(w, status, "office", content{Text: &spanish, Gateway: o.profile, Office: overview, Err: err})
}

func (o office) act(r *http.Request, action sim.Action) error {
	return o.World.Act(r.Context(), r.PostFormValue("id"), action)
}

func (o office) refund(r *http.Request) error {
	amount, err := parseAmount(strings.TrimSpace(r.PostFormValue("amount")), r.PostFormValue("currency"))
	if err != nil {
		return err
	}
	return o.act(r, sim.Action{Type: sim.ActionRefund, Amount: amount})
}

var typedAmount = regexp.MustCompile(`^(\d{1,10})(?:[.,](\d+))?$`)

// parseAmount turns what a person types into minor units. Nothing typed is zero, which refunds all.
func parseAmount(typed, currency string) (int64, error) {
	if typed == "" {
		return 0, nil
	}
	decimals := sim.Decimals(currency)
	if parts := typedAmount.FindStringSubmatch(typed); parts != nil && len(parts[2]) <= decimals {
		if minor, _ := strconv.ParseInt(parts[1]+parts[2]+strings.Repeat("0", decimals-len(parts[2])), 10, 64); minor > 0 {
			return minor, nil
		}
	}
	return 0, fmt.Errorf("%w: amount %.12q must be above zero, with at most %d decimals", sim.ErrInvalid, typed, decimals)
}
