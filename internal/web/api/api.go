// Package api is the shop's JSON API and its OpenAPI document.
package api

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/internal/service/accounts"
	"github.com/recaudo/recaudo/internal/service/cards"
	"github.com/recaudo/recaudo/internal/service/core"
	"github.com/recaudo/recaudo/internal/service/once"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/service/statements"
	"github.com/recaudo/recaudo/internal/service/webhooks"
	"github.com/recaudo/recaudo/internal/web/httpx"
)

// Services are the use cases that the API serves.
type Services struct {
	Env        *core.Env
	Requests   *once.Requests
	Keys       *access.Keys
	Accounts   *accounts.Directory
	Endpoints  *webhooks.Endpoints
	Events     *webhooks.Events
	Orders     payments.Orders
	Inbox      payments.Inbox
	Cards      *cards.Cards
	Statements *statements.Statements
	Pages      *httpx.Turns
}

type api struct {
	Services
	gate   *httpx.Gate
	log    *slog.Logger
	routes *http.ServeMux
	huma   huma.API
	// operations are keyed by their routes' patterns.
	operations map[string]*huma.Operation
}

const description = "Amounts are decimal strings in major units. New members, statuses, review words, event types and " +
	"next actions may appear: ignore what you do not know."

// Register adds the routes.
func Register(mux *http.ServeMux, s Services, gate *httpx.Gate, log *slog.Logger) {
	config := huma.DefaultConfig("Recaudo", "1")
	config.Info.Description = description
	config.Info.License = &huma.License{Name: "MIT", Identifier: "MIT"}
	config.Servers = []*huma.Server{{URL: "/", Description: "The service that serves this document"}}
	// The built-in docs page loads scripts from elsewhere, and the schema links would add a member to every answer.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"key": {Type: "http", Scheme: "bearer"}}
	config.Security = []map[string][]string{{"key": {}}}
	format := huma.Format{Marshal: marshal, Unmarshal: huma.DefaultJSONFormat.Unmarshal}
	config.Formats = map[string]huma.Format{"application/json": format, "json": format}

	a := &api{Services: s, gate: gate, log: log, routes: http.NewServeMux(), operations: map[string]*huma.Operation{}}
	a.huma = humago.New(a.routes, config)
	a.huma.OpenAPI().OnAddOperation = append(a.huma.OpenAPI().OnAddOperation, func(_ *huma.OpenAPI, added *huma.Operation) {
		a.operations[added.Method+" "+added.Path] = added
	})
	a.registerPayments()
	a.registerAfterSale()
	a.registerCards()
	a.registerSubscriptions()
	a.registerEvents()
	a.registerDeliveries()
	a.registerWebhooks()
	a.registerNotifications()
	a.registerCatalog()
	a.registerAccounts()
	a.registerKeys()
	a.registerStatements()
	describeWebhook(a.huma.OpenAPI())
	describeAnswers(a.huma.OpenAPI())
	describeRefusals(a.operations)

	mux.Handle("GET /openapi.json", a.routes)
	mux.HandleFunc("/v1/", a.serve)
}

// route describes an operation.
type route struct {
	id, method, path, summary string
	// status is that of success; 200 by default.
	status int
}

type output[T any] struct{ Body T }

// handle adds an operation whose handler gets the caller and returns the body.
func handle[In, Out any](a *api, r route, handler func(context.Context, access.Caller, *In) (Out, error)) {
	operation := huma.Operation{OperationID: r.id, Method: r.method, Path: r.path, Summary: r.summary, DefaultStatus: r.status}
	if r.method == http.MethodPost {
		operation.Parameters = []*huma.Param{{
			Name: idempotencyHeader, In: "header", Required: isRefund(r.path), Schema: &huma.Schema{Type: huma.TypeString, MaxLength: new(maxKey)},
			Description: "The same key and request give the first answer again.",
		}}
	}
	huma.Register(a.huma, operation, func(ctx context.Context, input *In) (*output[Out], error) {
		body, err := handler(ctx, ctx.Value(callerKey{}).(access.Caller), input)
		if err != nil {
			return nil, a.problem(ctx, err)
		}
		return &output[Out]{body}, nil
	})
}
