package checkout

import (
	"cmp"
	"net/http"
	"net/url"

	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/service/payments"
	"github.com/recaudo/recaudo/internal/web/httpx"
	"github.com/recaudo/recaudo/internal/web/page"
	"github.com/recaudo/recaudo/wire"
)

const nonceLength = 12

type payPage struct {
	frame
	Gateway string
	Nonce   string
	// Declined explains the last failure.
	Declined payment.Reason
	// Problem names what went wrong with the form just sent.
	Problem string
	Choices []choice
}

func (h *handler) show(_ http.ResponseWriter, r *http.Request) (page.Response, error) {
	visit, err := h.Checkout.Visit(r.Context(), token(r))
	if err != nil {
		return page.Response{}, err
	}
	// A voucher is shown until the buyer asks for another way.
	payable := visit.CanAttempt(h.Env.Now()) == nil
	if !payable || visit.Status == payment.Pending && !r.URL.Query().Has("again") {
		return h.result(r, visit), nil
	}
	return page.Response{Status: http.StatusOK, Template: "pay.html", Data: h.payPage(r, visit, nil, "")}, nil
}

func (h *handler) payPage(r *http.Request, visit payments.Visit, typed url.Values, invalid string) payPage {
	data := payPage{frame: h.frame(r, visit), Gateway: visit.Account.Title, Nonce: ids.Random(nonceLength)}
	data.Here += "again&"
	data.Choices = h.choices(r, data.frame, visit, typed, invalid)
	if charge := visit.MainCharge(); charge != nil && visit.Status == payment.Declined {
		data.Declined = reasonOf(charge)
	}
	return data
}

func (h *handler) attempt(w http.ResponseWriter, r *http.Request) (page.Response, error) {
	visit, err := h.Checkout.Visit(r.Context(), token(r))
	if err != nil {
		return page.Response{}, err
	}
	body, err := httpx.ReadBody(w, r)
	if err != nil {
		return page.Response{}, err
	}
	form, _ := wire.ParseFields(body) // an unreadable form chooses nothing
	if err := h.Checkout.Attempt(r.Context(), visit, h.readAttempt(r, visit, form)); err != nil {
		return h.refused(r, visit, form, err)
	}
	if visit.Attempts[len(visit.Attempts)-1].LostItsStep() {
		// It can take no money, so to the buyer it is as if it had failed.
		return h.tryAgain(r, visit, form, &httpx.Problem{Status: http.StatusBadGateway}), nil
	}
	return h.proceed(w, r, visit), nil
}

func (h *handler) tryAgain(r *http.Request, visit payments.Visit, typed url.Values, problem *httpx.Problem) page.Response {
	data := h.payPage(r, visit, typed, fieldOf[problem.Field])
	data.Problem = cmp.Or(fieldOf[problem.Field], "gateway")
	return page.Response{Status: problem.Status, Template: "pay.html", Data: data}
}

func (h *handler) refused(r *http.Request, visit payments.Visit, typed url.Values, err error) (page.Response, error) {
	switch problem := httpx.Explain(r.Context(), h.log, err); problem.Status {
	case http.StatusConflict:
		return h.result(r, visit), nil
	case http.StatusUnprocessableEntity, http.StatusBadGateway:
		return h.tryAgain(r, visit, typed, problem), nil
	default:
		return page.Response{}, problem
	}
}

type handoffPage struct {
	frame
	Gateway string
	Action  *payment.Action
}

// proceed answers with a page and not a redirect when the buyer leaves the site, since a redirect after a form
// is held to this page's form-action policy, and banks' hosts cannot be listed.
func (h *handler) proceed(w http.ResponseWriter, r *http.Request, visit payments.Visit) page.Response {
	f, action := h.frame(r, visit), visit.NextAction()
	if action == nil || action.Type != payment.ActionForm && action.Type != payment.ActionRedirect {
		http.Redirect(w, r, f.Link+"/return?lang="+string(f.Language), http.StatusSeeOther)
		return page.Response{}
	}
	response := page.Response{Status: http.StatusOK, Template: "handoff.html", Data: handoffPage{f, visit.Account.Title, action}}
	if target, err := url.Parse(action.URL); err == nil && action.Type == payment.ActionForm {
		// A gateway may redirect the form to another of its hosts.
		response.FormTargets = " https: " + target.Scheme + "://" + target.Host
	} else {
		w.Header().Set("Refresh", "0; url="+action.URL)
	}
	return response
}
