package payu

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// challengeLife is our assumption; PayU publishes none.
const challengeLife = 30 * time.Minute

// plan is a charge that has passed its checks.
type plan struct {
	means
	course
	page       sim.StepKind
	onApproval verdict
}

// chargeDirectly makes an order and its one sale or authorization.
func (s *simulator) chargeDirectly(r *request) (*transaction, error) {
	f, err := r.readOrder()
	if err != nil {
		return nil, err
	}
	if err := r.Transaction.checkDevice(); err != nil {
		return nil, err
	}
	p, err := s.plan(&r.Transaction, &f)
	if err != nil {
		return nil, err
	}
	if err := s.refuseByQuirk(&r.Transaction, p.method); err != nil {
		return nil, err
	}
	o := s.newOrder(f)
	objection := cmp.Or(r.objectionToZero(f.amount), p.method.objection(&f))
	switch {
	case objection != "":
		p.course = course{first: invalidAmount}
	case f.isTest() && p.method.refusesTests():
		p.course = course{first: notInTestMode}
	case p.page == sim.StepVoucher:
		p.after = o.voucherLife(p.after)
	case p.method.family == pse && o.has(sim.QuirkAwaitingPSE):
		p.first = awaitingPSE
	}
	t := o.try(transactionType(r.Transaction.Type), p.means, p.course)
	t.networkError = objection
	if t.pending() || t.method.isCard() {
		t.addExtras(p, r.origin)
	}
	return t, nil
}

func (r *transactionRequest) checkDevice() error {
	return allOf(fits("ipAddress", r.IPAddress, 39), fits("deviceSessionId", r.DeviceSessionID, 255), fits("userAgent", r.UserAgent, 1024))
}

// objectionToZero is the payment network's answer to a client that checks a card by charging nothing.
func (r *request) objectionToZero(amount cents) string {
	switch {
	case amount > 0:
		return ""
	case r.isSpanish():
		return "[El valor recibido [0] es inferior al valor mínimo configurado [0,01]]"
	}
	return "[The given payment value [0] is inferior than minimum configured value [0.01]]"
}

func (t *transaction) addExtras(p plan, origin string) {
	var pageURL, code string
	if p.page == sim.StepVoucher {
		code = t.order.number()
	}
	if p.page != "" {
		pageURL = origin + t.hostStep(p.page, code, p.onApproval)
	}
	if t.method.extras != "" {
		t.extras = object{}
	}
	for name := range strings.FieldsSeq(t.method.extras) {
		t.extras[name] = t.extra(name, pageURL)
	}
	if p.page == sim.StepThreeDSecure {
		t.extras["THREEDS_AUTH_REDIRECT_URL"] = pageURL
	}
}

func (s *simulator) plan(r *transactionRequest, f *form) (plan, error) {
	if r.PaymentCountry != "" && !strings.EqualFold(string(r.PaymentCountry), f.country.code) {
		return plan{}, invalid("paymentCountry", r.PaymentCountry, "must be the account's country, "+f.country.code)
	}
	at := slices.IndexFunc(methods, func(m method) bool { return m.country == f.country && m.name == string(r.PaymentMethod) })
	if at < 0 {
		return plan{}, unsupported(r.PaymentMethod)
	}
	m := methods[at]
	p := plan{means: means{method: m}, course: m.usualCourse(), page: m.page, onApproval: approved}
	var err error
	switch {
	case m.isCard():
		err = s.planCard(r, f, &p)
	case transactionType(r.Type) == authorization:
		err = invalid("type", r.Type, "is only for cards")
	case m.read != nil:
		err = m.read(r, &p)
	}
	return p, err
}

var (
	securityCode       = regexp.MustCompile(`^\d{1,4}$`)
	instalments        = regexp.MustCompile(`^\d{0,2}$`)
	codensaInstalments = regexp.MustCompile(`^([1-9]|1[0-2]|18|24|36|48)?$`)
)

func (s *simulator) planCard(r *transactionRequest, f *form, p *plan) (err error) {
	sent := cmp.Or(r.CreditCard, r.DebitCard, &cardRequest{})
	if r.DebitCard != nil {
		p.method.family = debitCard
	}
	if p.card, err = s.cardOf(r, sent); err != nil {
		return err
	}
	count, wantsChallenge := r.ExtraParameters["INSTALLMENTS_NUMBER"], r.Req3DSAuthentication.isTrue()
	switch {
	case isOfAnotherNetwork(sent.Number, p.method):
		return violation("creditCard.number", "is not a number of "+p.method.name)
	case r.DigitalWallet == nil && !sent.ProcessWithoutCVV2.isTrue() && !securityCode.MatchString(string(sent.SecurityCode)):
		return violation("creditCard.securityCode", "must have 1 to 4 digits, unless processWithoutCvv2 is true")
	case !instalments.MatchString(string(count)):
		return invalid("extraParameters.INSTALLMENTS_NUMBER", count, "must be a number below 100")
	case p.method.name == "CODENSA" && !codensaInstalments.MatchString(string(count)):
		return invalid("extraParameters.INSTALLMENTS_NUMBER", count, "must be 1 to 12, 18, 24, 36 or 48 for CODENSA")
	case wantsChallenge && f.Get("responseUrl") == "":
		return need("extraParameters.RESPONSE_URL", "")
	}
	p.onApproval = p.card.judge(string(sent.SecurityCode), s.core.Now())
	p.course = f.screen(p.onApproval)
	if wantsChallenge && p.card.challenged && p.first == p.onApproval {
		p.course, p.page = course{awaitingThreeDS, challengeLife, expired}, sim.StepThreeDSecure
	}
	return nil
}

// cardOf finds the card in a wallet, behind a token or in the request itself.
func (s *simulator) cardOf(r *transactionRequest, sent *cardRequest) (card, error) {
	switch {
	case r.DigitalWallet != nil:
		if r.DigitalWallet.Type != "GOOGLE_PAY" {
			return card{}, invalid("digitalWallet.type", r.DigitalWallet.Type, "must be GOOGLE_PAY")
		}
		// Only PayU can open Google's token, so it stands for the usual test card.
		return keep(sim.Card{Number: visa, Holder: string(sent.Name)}), need("digitalWallet.message", r.DigitalWallet.Message)
	case r.CreditCardTokenID != "":
		at := slices.IndexFunc(s.tokens, tokenFilter{CreditCardTokenID: r.CreditCardTokenID}.matches)
		if at < 0 {
			return card{}, invalid("creditCardTokenId", r.CreditCardTokenID, "is not a stored token")
		}
		return s.tokens[at].card, nil
	}
	return sent.read("creditCard")
}

// PayU takes cards in Naranja's and Cabal's ranges that have no valid check digit.
var uncheckedNumber = regexp.MustCompile(`^(589562|589657)\d{10}$`)

func (c *cardRequest) read(property string) (card, error) {
	number := string(c.Number)
	expiry, err := time.Parse("2006/1", string(c.ExpirationDate))
	switch {
	case !sim.IsCardNumber(number) && !uncheckedNumber.MatchString(number):
		return card{}, violation(property+".number", "must be 13 to 19 digits with a valid check digit")
	case err != nil:
		return card{}, invalid(property+".expirationDate", c.ExpirationDate, "must be YYYY/MM")
	}
	return keep(sim.Card{Number: number, Holder: string(c.Name), Month: int(expiry.Month()), Year: expiry.Year()}), need(property+".name", c.Name)
}
