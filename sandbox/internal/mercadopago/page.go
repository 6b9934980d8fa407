package mercadopago

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// visit is one opening of a preference's init_point.
type visit struct {
	*preference
	pageID    string
	last      *payment
	abandoned bool
}

func (s *simulator) Open(query url.Values) (sim.Session, error) {
	id := query.Get("pref_id")
	p := s.preferences[id]
	switch {
	case p == nil:
		return nil, sim.BadField("", "pref_id", id, "must be the id of a preference")
	case !p.payable():
		return nil, sim.BadField("", "pref_id", id, "works only from expiration_date_from until expiration_date_to")
	}
	return &visit{preference: p, pageID: sim.NewCheckoutID()}, nil
}

func (v *visit) View() sim.View {
	view := sim.View{
		Checkout: v.checkoutAt(v.pageID), Language: "es", Description: v.Items[0].Title,
		Buyer: strings.TrimSpace(v.Payer.Name + " " + v.Payer.Surname),
	}
	later, _ := v.pendingMeans()
	if v.BinaryMode || slices.Contains(v.Methods.ExcludedTypes, paymentType{later.kind}) {
		view.Withheld = []sim.Outcome{sim.Pending}
	}
	back, tried := v.BackURLs.Failure, v.last
	switch {
	case v.abandoned, tried == nil && !v.payable():
		view.Outcome, view.Closed, tried = sim.Abandon, true, nil
	case tried == nil:
		return view
	case tried.entry.State == sim.StateApproved:
		view.Outcome, view.Closed, back = sim.Approve, true, v.BackURLs.Success
	case tried.entry.Waiting():
		view.Outcome, view.Closed, back = sim.Pending, true, v.BackURLs.Pending
	default:
		isDirect := v.merchantOrder == nil
		view.Outcome, view.Closed = sim.Decline, isDirect || !v.payable()
		_, view.Reason = tried.status()
	}
	view.Return = sim.ReturnByGET(back, v.returnFields(tried))
	return view
}

// returnFields has the text "null" for all that a buyer who left without paying lacks.
func (v *visit) returnFields(tried *payment) url.Values {
	id, status, kind, order := "null", "null", "null", "null"
	if tried != nil {
		id, kind = tried.entry.ID, tried.kind
		status, _ = tried.status()
	}
	if tried != nil && v.merchantOrder != nil {
		order = digits(v.merchantOrder.id)
	}
	return sim.Fields("", map[string]string{
		"collection_id": id, "collection_status": status, "payment_id": id, "status": status,
		"external_reference": cmp.Or(v.reference(), "null"), "payment_type": kind, "merchant_order_id": order,
		"preference_id": v.id, "site_id": v.seller.site, "processing_mode": "aggregator", "merchant_account_id": "null",
	})
}

func (v *visit) Choose(outcome sim.Outcome) {
	switch outcome {
	case sim.Approve:
		v.last = v.charge(v.pageID, v.buttonMeans("APRO"), approved)
	case sim.Decline:
		v.decline()
	case sim.Pending:
		later, waiting := v.pendingMeans()
		v.last = v.charge(v.pageID, later, waiting)
	case sim.Abandon:
		v.abandoned = true
	}
}

func (v *visit) PayByCard(card sim.Card) {
	v.last = v.charge(v.pageID, keep(card), judge(card, v.core.Now()).inMode(v.BinaryMode))
}
