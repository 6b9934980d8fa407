package wompi

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"net/mail"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// processingTime is how long a direct transaction stays pending before the sandbox's triggers decide it.
const processingTime = time.Second

// directRequest is the body of POST /transactions.
type directRequest struct {
	Terms        string       `json:"acceptance_token"`
	PersonalData string       `json:"accept_personal_auth"`
	Amount       json.Number  `json:"amount_in_cents"`
	Currency     string       `json:"currency"`
	Reference    string       `json:"reference"`
	Email        string       `json:"customer_email"`
	Signature    string       `json:"signature"`
	RedirectURL  string       `json:"redirect_url"`
	Expiry       string       `json:"expiration_time"`
	Method       directMethod `json:"payment_method"`
	Customer     struct {
		Name  string `json:"full_name"`
		Phone string `json:"phone_number"`
	} `json:"customer_data"`
	Taxes []struct {
		Cents int64 `json:"amount_in_cents"`
	} `json:"taxes"`
}

func (sent *directRequest) taxCents() (sum int64) {
	for _, tax := range sent.Taxes {
		sum += tax.Cents
	}
	return sum
}

// create has no idempotency. Its reply is always pending, and lacks even the bank's URL.
func (s *simulator) create(r *http.Request, body []byte) sim.Call {
	var sent directRequest
	unreadable := decode(body, &sent)
	return public(r, sim.CallCharge, sent.Reference, func() (int, any) {
		if unreadable != nil {
			return unreadable.reply()
		}
		// The consents come first: at Wompi, a request that is refused later has spent them.
		if refused := s.spendConsents(&sent); refused != nil {
			return refused.reply()
		}
		f, refused := s.readOrder(&sent)
		if refused != nil {
			return refused.reply()
		}
		planned, refused := s.plan(&sent)
		if refused != nil {
			return refused.reply()
		}
		return success(http.StatusCreated, s.newCheckout(f).chargeDirectly(planned, sim.Origin(r)))
	})
}

func (s *simulator) spendConsents(sent *directRequest) *fieldError {
	refused := s.spendConsent("acceptance_token", sent.Terms, termsOfUse)
	if sent.PersonalData == "" && !s.core.HasQuirk(sim.QuirkRequiredFields, sent.Reference) {
		return refused
	}
	return cmp.Or(refused, s.spendConsent("accept_personal_auth", sent.PersonalData, personalData))
}

// readOrder checks a request by the checkout's rules, and words a refusal in the API's terms.
func (s *simulator) readOrder(sent *directRequest) (form, *fieldError) {
	f, err := readForm(url.Values{
		"public-key": {PublicKey}, "amount-in-cents": {sent.Amount.String()}, "currency": {sent.Currency}, "reference": {sent.Reference},
		"expiration-time": {sent.Expiry}, "redirect-url": {sent.RedirectURL}, signatureField: {sent.Signature},
		"customer-data:email": {sent.Email}, "customer-data:full-name": {sent.Customer.Name},
	}, s.core.Now())
	broken, isBroken := errors.AsType[*sim.FormError](err)
	_, badEmail := mail.ParseAddress(sent.Email)
	switch {
	case isBroken && broken.Field != signatureField:
		return f, &fieldError{strings.ReplaceAll(broken.Field, "-", "_"), broken.Problem}
	case sent.Signature == "":
		return f, &fieldError{"signature", "Firma de integridad requerida no enviada"}
	case isBroken:
		return f, &fieldError{"signature", "La firma es inválida"}
	case f.amount-sent.taxCents() < minAmount:
		return f, &fieldError{"valid_amount_in_cents", "El monto mínimo de una transacción es $1,500 exceptuando impuestos"}
	case badEmail != nil:
		return f, &fieldError{"customer_email", "must be an e-mail address"}
	case slices.ContainsFunc(s.byReference[sent.Reference], (*transaction).tookMoney):
		return f, &fieldError{"reference", "La referencia ya ha sido usada"}
	}
	return f, nil
}

func (t *transaction) tookMoney() bool { return !t.failed() && !t.entry.Waiting() }

// chargeDirectly describes the new transaction as it stands before anything has been done about it.
func (c *checkout) chargeDirectly(p plan, origin string) object {
	t := c.start(p.means, c.Amount, c.Reference)
	c.last = t
	created := t.describe()
	if c.hasCents() {
		p.verdict = noCents
	}
	if p.bank != "" {
		c.core.Host(&bankPage{checkout: c, bank: p.bank})
		t.means.extra = object{"async_payment_url": origin + profile.PagePath(c.ID)}
	}
	if p.verdict != undecided {
		c.core.At(t.created.Add(processingTime), func() { t.decide(p.verdict) })
	}
	return created
}

// bankPage is where the buyer finishes a transfer.
type bankPage struct {
	checkout *checkout
	bank     string
	left     bool // the buyer has gone back with the transfer still pending
}

func (p *bankPage) View() sim.View {
	view, waiting := p.checkout.View(), p.checkout.last.entry.Waiting()
	view.Step = &sim.Step{Kind: sim.StepBank, Entity: p.bank, Choices: []sim.Outcome{sim.Approve, sim.Decline, sim.Pending}}
	view.Closed = !waiting
	if waiting && !p.left {
		view.Outcome = ""
	}
	return view
}

func (p *bankPage) Choose(outcome sim.Outcome) {
	switch outcome {
	case sim.Approve:
		p.checkout.last.decide(approval)
	case sim.Decline:
		p.checkout.last.decide(refusal)
	default:
		p.left = true
	}
}
