package mercadopago

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// merchantOrder gathers the tries at paying a preference. Each preference has one from the start.
type merchantOrder struct {
	orderTerms
	id               int64
	preference       *preference
	payments         []*payment
	created, updated time.Time
}

// orderTerms are what the shop can set on the order itself.
type orderTerms struct {
	Reference       text `json:"external_reference"`
	NotificationURL text `json:"notification_url"`
	AdditionalInfo  text `json:"additional_info"`
}

func (s *simulator) newOrder(p *preference) *merchantOrder {
	o := &merchantOrder{id: s.nextID(), preference: p, created: s.core.Now(), updated: s.core.Now()}
	s.orders[digits(o.id)] = o
	s.orderHistory = append(s.orderHistory, o)
	return o
}

func (o *merchantOrder) reference() string {
	return string(cmp.Or(o.Reference, o.preference.Reference))
}

// createOrder makes a further order for a preference. The page's payments still go to the first.
func (s *simulator) createOrder(r request) (int, any) {
	var sent struct {
		orderTerms
		Preference string `json:"preference_id"`
	}
	if refused := decode(r.body, &sent); refused != nil {
		return refused.reply()
	}
	p := s.preferences[sent.Preference]
	if p == nil || p.seller != r.seller {
		return invalid("invalid_preference_id", "preference_id %.80q must be one of the seller's preferences", sent.Preference).reply()
	}
	o := s.newOrder(p)
	o.orderTerms = sent.orderTerms
	return http.StatusCreated, o.object()
}

// ownedOrder lets through only calls about one of the caller's orders.
func ownedOrder(handle handler) handler {
	return func(r request) (int, any) {
		if r.order == nil || r.order.preference.seller != r.seller {
			return notFound("Merchant Order not found").reply()
		}
		return handle(r)
	}
}

func showOrder(r request) (int, any) { return http.StatusOK, r.order.object() }

func updateOrder(r request) (int, any) {
	changed := r.order.orderTerms
	if refused := decode(r.body, &changed); refused != nil {
		return refused.reply()
	}
	r.order.orderTerms = changed
	r.order.updated = r.order.preference.core.Now()
	return showOrder(r)
}

func (s *simulator) searchOrders(r request) (int, any) {
	query := r.URL.Query()
	differs := func(filter, value string) bool { return cmp.Or(query.Get(filter), value) != value }
	found := slices.DeleteFunc(slices.Clone(s.orderHistory), func(o *merchantOrder) bool {
		return o.preference.seller != r.seller || differs("preference_id", o.preference.id) ||
			differs("external_reference", o.reference()) || differs("status", o.status())
	})
	return elements(r, found, (*merchantOrder).object)
}

// sums gives what was approved, what of that went back, and whether a payment is still awaited.
func (o *merchantOrder) sums() (paid, refunded cents, awaited bool) {
	for _, p := range o.payments {
		awaited = awaited || p.entry.Waiting()
		if p.entry.State == sim.StateApproved {
			paid += p.total
			refunded += p.refunded()
		}
	}
	return paid, refunded, awaited
}

func (o *merchantOrder) status() string {
	if paid, _, _ := o.sums(); paid >= o.preference.total {
		return "closed"
	}
	return "opened"
}

func (o *merchantOrder) orderStatus() string {
	switch paid, refunded, awaited := o.sums(); {
	case refunded > 0 && refunded == paid:
		return "refunded"
	case refunded > 0:
		return "partially_refunded"
	case paid >= o.preference.total:
		return "paid"
	case awaited:
		return "payment_in_process"
	case paid > 0:
		return "partially_paid"
	}
	return "payment_required"
}

func (o *merchantOrder) object() object {
	p := o.preference
	paid, refunded, _ := o.sums()
	updated, payments := o.updated, []object{}
	for _, tried := range o.payments {
		payments = append(payments, tried.inOrder())
		if tried.updated.After(updated) {
			updated = tried.updated
		}
	}
	return object{
		"id": o.id, "status": o.status(), "order_status": o.orderStatus(), "preference_id": p.id, "external_reference": o.reference(),
		"total_amount": p.total - p.shipping, "shipping_cost": p.shipping, "paid_amount": paid, "refunded_amount": refunded,
		"items": p.Items, "payments": payments, "shipments": []object{}, "payouts": []object{}, "cancelled": false,
		"collector": object{"id": p.seller.id, "email": "", "nickname": p.seller.nickname()}, "payer": nil,
		"site_id": p.seller.site, "marketplace": "NONE", "sponsor_id": nil, "application_id": nil, "is_test": true,
		"notification_url": orNull(cmp.Or(string(o.NotificationURL), p.NotificationURL)), "additional_info": o.AdditionalInfo,
		"date_created": stamp(o.created), "last_updated": stamp(updated),
	}
}

// inOrder is the payment as an order lists it, under other names than its own.
func (p *payment) inOrder() object {
	status, detail := p.status()
	return object{
		"id": p.number, "status": status, "status_detail": detail, "operation_type": "regular_payment", "currency_id": p.seller.currency,
		"transaction_amount": p.total - p.shipping, "shipping_cost": p.shipping, "total_paid_amount": p.totalPaid, "amount_refunded": p.refunded(),
		"date_created": stamp(p.created), "date_approved": stamp(p.paid), "last_modified": stamp(p.updated),
	}
}
