package wompi

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

const consentLife = time.Hour

// consentKind is a document that the buyer must accept.
type consentKind string

const (
	termsOfUse   consentKind = "END_USER_POLICY"
	personalData consentKind = "PERSONAL_DATA_AUTH"
)

// consent is an acceptance token, which works once.
type consent struct {
	kind    consentKind
	expires time.Time
	spent   bool
}

func merchant() object {
	return object{
		"id": merchantID, "name": "Sandbox", "legal_name": "Sandbox S.A.S.", "legal_id_type": "NIT", "legal_id": "900000001",
		"public_key": PublicKey,
	}
}

func (s *simulator) merchantByHeader(r *http.Request, _ []byte) sim.Call {
	return s.showMerchant(r.Header.Get("X-Merchant-Public-Key"))
}

func (s *simulator) merchantByPath(r *http.Request, _ []byte) sim.Call {
	return s.showMerchant(r.PathValue("key"))
}

func (s *simulator) showMerchant(publicKey string) sim.Call {
	return sim.Call{Kind: sim.CallOther, Refuse: refuseVaguely, Do: func() (int, any) {
		if publicKey != PublicKey {
			return notFound()
		}
		data := merchant()
		data["active"] = true
		data["accepted_currencies"] = []string{currency}
		data["accepted_payment_methods"] = slices.Sorted(maps.Keys(directMethods))
		data["presigned_acceptance"] = s.offerConsent(termsOfUse)
		data["presigned_personal_data_auth"] = s.offerConsent(personalData)
		return success(http.StatusOK, data)
	}}
}

// offerConsent links to a reserved domain: the documents are not simulated.
func (s *simulator) offerConsent(kind consentKind) object {
	token := sim.RandomHex(24)
	s.consents[token] = &consent{kind: kind, expires: s.core.Now().Add(consentLife)}
	return object{"acceptance_token": token, "permalink": "https://wompi.example/" + strings.ToLower(string(kind)) + ".pdf", "type": kind}
}

func (s *simulator) spendConsent(field, token string, kind consentKind) *fieldError {
	given := s.consents[token]
	switch {
	case token == "":
		return &fieldError{field, "is required"}
	case given == nil || given.kind != kind:
		return &fieldError{field, "must be the merchant's token of type " + string(kind)}
	case given.spent:
		return &fieldError{field, "El token de aceptación ya fue usado"}
	case !s.core.Now().Before(given.expires):
		return &fieldError{field, "has expired; it lasts an hour"}
	}
	given.spent = true
	return nil
}
