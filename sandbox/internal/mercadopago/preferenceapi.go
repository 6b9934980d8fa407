package mercadopago

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

func (s *simulator) createPreference(r request) (int, any) {
	p := &preference{simulator: s, identity: identity{
		id: digits(r.seller.id) + "-" + sim.RandomUUID(), seller: r.seller,
		origin: sim.Origin(r.Request), offered: s.core.Now(),
	}}
	if refused := p.readTerms(r.body); refused != nil {
		return refused.reply()
	}
	s.preferences[p.id] = p
	s.offers = append(s.offers, p)
	p.merchantOrder = s.newOrder(p)
	return http.StatusCreated, p.reply()
}

// ownedPreference lets through only calls about one of the caller's preferences.
func ownedPreference(handle handler) handler {
	return func(r request) (int, any) {
		switch {
		case r.preference == nil:
			return notFound("Preference not found").reply()
		case r.preference.seller != r.seller:
			return refusal{http.StatusForbidden, "forbidden", 4, "the preference belongs to another seller"}.reply()
		}
		return handle(r)
	}
}

func showPreference(r request) (int, any) { return http.StatusOK, r.preference.reply() }

// updatePreference replaces the members that are sent, and checks the result as a whole.
func updatePreference(r request) (int, any) {
	var changes map[string]json.RawMessage
	if err := json.Unmarshal(r.body, &changes); err != nil {
		return badRequest(0, "%s", sim.BodyProblem(err)).reply()
	}
	p := r.preference
	updated := preference{simulator: p.simulator, identity: p.identity, updated: p.core.Now()}
	if refused := updated.readTerms(p.bodyWith(changes)); refused != nil {
		return refused.reply()
	}
	*p = updated // in place, so that pages already open follow
	return showPreference(r)
}

// members gives the terms as JSON. No step can fail: every value has been decoded from JSON.
func (t terms) members() (members map[string]json.RawMessage) {
	body, _ := json.Marshal(t)
	_ = json.Unmarshal(body, &members)
	return members
}

// bodyWith writes the terms as a request, with some members replaced.
func (t terms) bodyWith(changes map[string]json.RawMessage) []byte {
	members := t.members()
	maps.Copy(members, changes)
	body, _ := json.Marshal(members)
	return body
}

// summary has the members that a search and a read share.
func (p *preference) summary() object {
	return object{
		"id": p.id, "client_id": p.seller.clientID(), "collector_id": p.seller.id, "site_id": p.seller.site,
		"date_created": stamp(p.offered), "last_updated": stamp(p.updated), "marketplace": "NONE", "operation_type": "regular_payment",
		"external_reference": p.Reference, "expires": p.Expires, "expiration_date_from": p.From, "expiration_date_to": p.To,
	}
}

func (p *preference) reply() object {
	reply := p.summary()
	for name, value := range p.members() {
		reply[name] = value
	}
	link := p.origin + profile.Path + "?pref_id=" + p.id
	maps.Copy(reply, object{"init_point": link, "sandbox_init_point": link, "marketplace_fee": 0, "total_amount": nil})
	return reply
}

func (s *simulator) searchPreferences(r request) (int, any) {
	asked := r.URL.Query().Get("external_reference")
	found := slices.DeleteFunc(slices.Clone(s.offers), func(p *preference) bool {
		return p.seller != r.seller || asked != "" && asked != p.reference()
	})
	return elements(r, found, func(p *preference) object {
		var titles []string
		for _, item := range p.Items {
			titles = append(titles, item.Title)
		}
		row := p.summary()
		maps.Copy(row, object{"items": titles, "live_mode": true, "payer_email": p.Payer.Email, "sponsor_id": 0, "shipping_mode": "none"})
		return row
	})
}
