// Package gateway is the port between the service and the gateways. An adapter in a subpackage fills a Port,
// translating between one gateway's package and the model.
package gateway

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/money"
)

// Port is what one account can do. It needs a Page, and the Title and Proofs of its Traits.
type Port struct {
	Traits
	Page        Page
	Querier     Querier
	Finder      Finder
	Charger     Charger
	Refunder    Refunder
	Capturer    Capturer
	Closer      Closer
	Tokenizer   Tokenizer
	CardRemover CardRemover
	Subscriber  Subscriber
	Rehearsal   Rehearsal
	// Unlocks names the setting that would give the account a capability that it lacks.
	Unlocks map[Capability]string
}

// checkRequired names what an adapter has left out.
func (p Port) checkRequired() error {
	switch {
	case p.Page == nil:
		return errors.New("gateway: its adapter gives no Page")
	case p.Title == "":
		return errors.New("gateway: its adapter's Traits have no Title")
	case len(p.Proofs) == 0:
		return errors.New("gateway: its adapter's Traits have no Proofs")
	}
	return nil
}

// Capability is something that not every account can do.
type Capability string

// The capabilities.
const (
	CanQuery      Capability = "queries"
	CanCharge     Capability = "direct_payments"
	CanRefund     Capability = "refunds"
	CanCapture    Capability = "capture"
	CanTokenize   Capability = "save_cards"
	CanRemoveCard Capability = "remove_cards"
	CanSubscribe  Capability = "subscriptions"
	// These are options of the hosted page.
	CanLimitMethods Capability = "payment_methods"
	CanDelayCapture Capability = "capture_delay"
	CanPlan         Capability = "installment_plan"
	CanSaveOnPage   Capability = "save_card_on_page"
)

// Capabilities lists what the account can do.
func (p Port) Capabilities() (list []Capability) {
	for capability, has := range map[Capability]bool{
		CanQuery: p.Querier != nil, CanCharge: p.Charger != nil, CanRefund: p.Refunder != nil, CanCapture: p.Capturer != nil,
		CanTokenize: p.Tokenizer != nil, CanRemoveCard: p.CardRemover != nil, CanSubscribe: p.Subscriber != nil,
	} {
		if has {
			list = append(list, capability)
		}
	}
	list = append(list, p.PageOptions...)
	slices.Sort(list)
	return list
}

// Unlock notes that a setting would give the account some capabilities.
func (p *Port) Unlock(setting string, capabilities ...Capability) {
	if p.Unlocks == nil {
		p.Unlocks = map[Capability]string{}
	}
	for _, capability := range capabilities {
		p.Unlocks[capability] = setting
	}
}

// Need says why the account lacks a capability, or returns nil.
func (p Port) Need(capability Capability) error {
	if slices.Contains(p.Capabilities(), capability) {
		return nil
	}
	what := strings.ReplaceAll(string(capability), "_", " ")
	if setting := p.Unlocks[capability]; setting != "" {
		return &payment.Error{Kind: payment.KindInvalid, Code: "setting_missing", Message: fmt.Sprintf("%q at %s needs the account's %s setting", what, p.Title, setting)}
	}
	return &payment.Error{Kind: payment.KindInvalid, Code: "not_supported", Message: fmt.Sprintf("%q is not available at %s", what, p.Title)}
}

// Traits are the facts in which gateways differ.
type Traits struct {
	// Title is the name that buyers know.
	Title string
	// Country is an ISO 3166 code, for formats and time zone.
	Country string
	// Currency is the one in which the gateway pays the merchant, for a statement that does not say.
	Currency money.Currency
	// Proofs are those that the account may use, the default first.
	Proofs []Proof
	// Senders are the published sources of notifications.
	Senders []netip.Prefix
	// ReusableReference is set where every attempt can have the same reference.
	ReusableReference bool
	// RepeatableCaptures is set where capturing or voiding twice does no more than once.
	RepeatableCaptures bool
	// AssumesTax is set where a sale that names no tax is taxed all the same.
	AssumesTax bool
	// PanelReturn is set where the gateway's panel takes a return URL, whose messages are signed.
	PanelReturn bool
	// NeedsRSA is set where notifications reach only a server with an RSA certificate.
	NeedsRSA bool
	// PageOptions are the capabilities of the hosted page.
	PageOptions []Capability
	// CheckoutMethods are the only direct methods that our checkout page may offer; nil allows all.
	CheckoutMethods []payment.Method
	// QueryGap is the least time that the real gateway wants between an account's routine queries; zero if it names none.
	QueryGap time.Duration
}

// Proof is what makes a notification believed.
type Proof string

// The proofs.
const (
	ProofQuery     Proof = "query"
	ProofAddress   Proof = "address"
	ProofSignature Proof = "signature"
)
