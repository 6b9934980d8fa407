// Package control is the sandbox's JSON API, for tests in any language.
package control

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/lyra"
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const maxRepeat = 100

type api struct {
	world  *sim.World
	office lyra.Office
}

// Handler serves the API under /sandbox/.
func Handler(world *sim.World) http.Handler {
	a := api{world, lyra.Office{World: world}}
	mux := http.NewServeMux()
	for _, route := range []struct {
		method, path string
		serve        endpoint
	}{
		{http.MethodPost, "checkouts", withBody(a.open)},
		{http.MethodPost, "checkouts/{id}/pay", withBody(a.pay)},
		{http.MethodGet, "transactions", a.transactions},
		{http.MethodPost, "transactions/{id}/actions", withBody(a.act)},
		{http.MethodPost, "captures/run", a.runCaptureBatch},
		{http.MethodPost, "subscriptions/{id}/run", a.runSubscription},
		{http.MethodPut, "delivery", withBody(a.setDelivery)},
		{http.MethodGet, "notifications", a.notifications},
		{http.MethodPost, "notifications/deliver", withBody(a.deliver)},
		{http.MethodPost, "notifications/flush", a.flush},
		{http.MethodPost, "faults", withBody(a.addFault)},
		{http.MethodPost, "faults/clear", a.clearFaults},
		{http.MethodPost, "quirks", withBody(a.addQuirk)},
		{http.MethodPost, "quirks/clear", a.clearQuirks},
		{http.MethodGet, "calls", a.calls},
		{http.MethodGet, "clock", a.clock},
		{http.MethodPost, "clock/advance", withBody(a.advance)},
	} {
		mux.Handle(route.method+" /sandbox/"+route.path, route.serve)
		mux.Handle("/sandbox/"+route.path, allowOnly(route.method))
	}
	mux.HandleFunc("GET /sandbox/statements/{gateway}", a.statement)
	mux.Handle("/", endpoint(func(r *http.Request) (any, error) {
		return nil, fmt.Errorf("%w: no endpoint at %q", sim.ErrNotFound, r.URL.Path)
	}))
	// Without this, any page open in the developer's browser could drive the API.
	return http.NewCrossOriginProtection().Handler(mux)
}

type object = map[string]any

type openRequest struct {
	Action string            `json:"action"`
	Fields map[string]string `json:"fields"`
}

func (a api) open(ctx context.Context, _ string, in openRequest) (any, error) {
	if in.Action == "" {
		return nil, fmt.Errorf("%w: action must be the URL that the form posts to", sim.ErrInvalid)
	}
	var fields url.Values
	if in.Fields != nil {
		fields = sim.Fields("", in.Fields)
	}
	return a.world.Submit(ctx, in.Action, fields)
}

type payRequest struct {
	Outcome sim.Outcome `json:"outcome"`
}

func (a api) pay(ctx context.Context, id string, in payRequest) (any, error) {
	view, err := a.world.Choose(ctx, id, in.Outcome)
	fields := map[string]string{}
	for name := range view.Return.Fields {
		fields[name] = view.Return.Fields.Get(name)
	}
	return object{"method": view.Return.Method, "url": view.Return.URL, "fields": fields}, err
}

func (a api) transactions(r *http.Request) (any, error) {
	filter := sim.TransactionFilter{Gateway: sim.Gateway(r.FormValue("gateway")), Reference: r.FormValue("reference")}
	if err := a.world.CheckGateway(filter.Gateway); err != nil {
		return nil, err
	}
	return object{"transactions": a.world.Transactions(filter)}, nil
}

// statement answers with a file, and not with JSON.
func (a api) statement(w http.ResponseWriter, r *http.Request) {
	gateway := sim.Gateway(r.PathValue("gateway"))
	name, file, err := a.world.Statement(gateway, cmp.Or(strings.ToUpper(r.FormValue("currency")), usualCurrency(gateway)))
	if err != nil {
		write(w, sim.StatusOf(err), failure{Error: err.Error()})
		return
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	_, _ = w.Write(file) // fails only if the client has gone
}

func usualCurrency(gateway sim.Gateway) string {
	if gateway == lyra.Gateway {
		return lyra.UsualCurrency
	}
	return "COP"
}

func (a api) act(ctx context.Context, id string, action sim.Action) (any, error) {
	return nil, a.world.Act(ctx, id, action)
}

func (a api) runCaptureBatch(r *http.Request) (any, error) {
	return nil, a.office.RunCaptureBatch(r.Context())
}

func (a api) runSubscription(r *http.Request) (any, error) {
	return nil, a.office.RunSubscription(r.Context(), r.PathValue("id"))
}

type deliveryRequest struct {
	Drop   bool   `json:"drop"`
	Hold   bool   `json:"hold"`
	Delay  string `json:"delay"`
	Repeat int    `json:"repeat"`
}

func (a api) setDelivery(_ context.Context, _ string, in deliveryRequest) (_ any, err error) {
	if in.Repeat < 0 || in.Repeat > maxRepeat {
		return nil, fmt.Errorf("%w: repeat %d must be from 0 to %d", sim.ErrInvalid, in.Repeat, maxRepeat)
	}
	delivery := sim.Delivery{Drop: in.Drop, Hold: in.Hold, Repeat: in.Repeat}
	if in.Delay != "" {
		if delivery.Delay, err = parseDuration("delay", in.Delay); err != nil {
			return nil, err
		}
	}
	a.world.SetDelivery(delivery)
	return nil, nil
}

func (a api) notifications(*http.Request) (any, error) {
	return object{"notifications": a.world.Notifications()}, nil
}

type deliverRequest struct {
	IDs []string `json:"ids"`
}

func (a api) deliver(ctx context.Context, _ string, in deliverRequest) (any, error) {
	if len(in.IDs) == 0 {
		return nil, fmt.Errorf("%w: ids must name at least one notification", sim.ErrInvalid)
	}
	return nil, a.world.Deliver(ctx, in.IDs)
}

func (a api) flush(r *http.Request) (any, error) { return nil, a.world.Flush(r.Context()) }

func (a api) addFault(_ context.Context, _ string, fault sim.Fault) (any, error) {
	return nil, a.world.AddFault(fault)
}

func (a api) clearFaults(*http.Request) (any, error) {
	a.world.ClearFaults()
	return nil, nil
}

type quirkRequest struct {
	Type      sim.Quirk `json:"type"`
	Reference string    `json:"reference"`
}

func (a api) addQuirk(_ context.Context, _ string, in quirkRequest) (any, error) {
	return nil, a.world.AddQuirk(in.Type, in.Reference)
}

func (a api) clearQuirks(*http.Request) (any, error) {
	a.world.ClearQuirks()
	return nil, nil
}

func (a api) calls(r *http.Request) (any, error) {
	gateway, kind := sim.Gateway(r.FormValue("gateway")), sim.CallKind(r.FormValue("kind"))
	return object{"calls": a.world.Calls(gateway, kind)}, cmp.Or(a.world.CheckGateway(gateway), kind.Check())
}

func (a api) clock(*http.Request) (any, error) { return object{"now": a.world.Now()}, nil }

type advanceRequest struct {
	Duration string `json:"duration"`
}

func (a api) advance(ctx context.Context, _ string, in advanceRequest) (any, error) {
	d, err := parseDuration("duration", in.Duration)
	if err == nil {
		err = a.world.Advance(ctx, d)
	}
	return object{"now": a.world.Now()}, err
}

func parseDuration(member, text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, fmt.Errorf("%w: %s %q must be a length of time such as 90s, 15m or 48h", sim.ErrInvalid, member, text)
	}
	return d, nil
}
