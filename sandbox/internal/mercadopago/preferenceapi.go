package mercadopago

import (
	"encoding/json"
	"maps"
	"net/http"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

func (s *simulator) createPreference(r request) (int, any) {
	p := &preference{simulator: s, identity: identity{
		id: digits(r.seller.id) + "-" + sim.RandomUUID(), seller: r.seller, merchantOrder: s.nextID(),
		origin: sim.Origin(r.Request), offered: s.core.Now(),
	}}
	if refused := p.readTerms(r.body); refused != nil {
		return refused.reply()
	}
	s.preferences[p.id] = p
	return http.StatusCreated, p.reply()
}

// ownedPreference lets through only calls about one of the caller's preferences.
func ownedPreference(handle handler) handler {
	return func(r request) (int, any) {
		switch {
		case r.preference == nil:
			return refusal{http.StatusNotFound, "not_found", 0, "Preference not found"}.reply()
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
	if refused := decode(r.body, &changes); refused != nil {
		return refused.reply()
	}
	p := r.preference
	updated := preference{simulator: p.simulator, identity: p.identity}
	if refused := updated.readTerms(p.bodyWith(changes)); refused != nil {
		return refused.reply()
	}
	*p = updated // in place, so that pages already open follow
	return showPreference(r)
}

// bodyWith writes the terms as a request, with some members replaced.
// No step can fail: every value has been decoded from JSON.
func (t terms) bodyWith(changes map[string]json.RawMessage) []byte {
	var members map[string]json.RawMessage
	body, _ := json.Marshal(t)
	_ = json.Unmarshal(body, &members)
	maps.Copy(members, changes)
	body, _ = json.Marshal(members)
	return body
}

func (p *preference) reply() any {
	link := p.origin + profile.Path + "?pref_id=" + p.id
	return struct {
		terms
		ID          string `json:"id"`
		Collector   int64  `json:"collector_id"`
		Site        string `json:"site_id"`
		Link        string `json:"init_point"`
		SandboxLink string `json:"sandbox_init_point"`
		Created     any    `json:"date_created"`
	}{p.terms, p.id, p.seller.id, p.seller.site, link, link, stamp(p.offered)}
}
