package wompi

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// directMethod has the members of every type of payment_method.
type directMethod struct {
	Type          string `json:"type"`
	Token         string `json:"token"`
	Installments  int    `json:"installments"`
	Phone         string `json:"phone_number"`
	UserType      any    `json:"user_type"` // a number for PSE, and a word for the Bancolombia button
	DocumentType  string `json:"user_legal_id_type"`
	Document      string `json:"user_legal_id"`
	Bank          string `json:"financial_institution_code"`
	Description   string `json:"payment_description"`
	SandboxStatus status `json:"sandbox_status"`
}

// plan is a direct transaction that has passed its checks.
type plan struct {
	means   means
	verdict verdict // undecided if the buyer has the last word
	bank    string  // whose page the buyer is sent to, if any
}

var directMethods = map[string]func(*simulator, *directMethod) (plan, *fieldError){
	cardKind: (*simulator).planCard, "NEQUI": planNequi, "PSE": planPSE, "BANCOLOMBIA_TRANSFER": planButton,
}

func (s *simulator) plan(sent *directRequest) (plan, *fieldError) {
	read := directMethods[sent.Method.Type]
	if read == nil {
		return plan{}, &fieldError{"payment_method", "type must be CARD, NEQUI, PSE or BANCOLOMBIA_TRANSFER in the simulator"}
	}
	lacksPayer := sent.Customer.Name == "" || sent.Customer.Phone == ""
	if sent.Method.Type == "PSE" && lacksPayer && s.core.HasQuirk(sim.QuirkRequiredFields, sent.Reference) {
		return plan{}, &fieldError{"customer_data", "must have full_name and phone_number for PSE"}
	}
	return read(s, &sent.Method)
}

// must refuses a payment_method unless a rule holds.
func must(holds bool, rule string) *fieldError {
	if holds {
		return nil
	}
	return &fieldError{"payment_method", rule}
}

func (s *simulator) planCard(m *directMethod) (plan, *fieldError) {
	token, known := s.cardTokens[m.Token]
	token.means.members = object{"installments": m.Installments}
	return plan{means: token.means, verdict: token.verdict}, cmp.Or(
		must(known, "token must be the id of a card token"),
		must(m.Installments >= 1, "installments must be 1 or more"),
	)
}

var (
	nequiPhone    = regexp.MustCompile(`^3\d{9}$`)
	nequiTriggers = map[string]verdict{"3991111111": approval, "3992222222": refusal}
)

func planNequi(_ *simulator, m *directMethod) (plan, *fieldError) {
	return plan{
		means:   means{kind: m.Type, members: object{"phone_number": m.Phone}, extra: object{}},
		verdict: cmp.Or(nequiTriggers[m.Phone], breakdown("Número no válido en Sandbox")),
	}, must(nequiPhone.MatchString(m.Phone), "phone_number must be 10 digits that begin with 3")
}

type bank struct {
	code, name string
	verdict    verdict
}

// banks has the three that Wompi's sandbox decides by, and two at which the buyer decides.
var banks = []bank{
	{"1", "Banco que aprueba", approval},
	{"2", "Banco que declina", refusal},
	{"3", "Banco que simula un error", breakdown("Transacción con ERROR en Sandbox")},
	{"1007", "BANCOLOMBIA", undecided},
	{"1051", "BANCO DAVIVIENDA", undecided},
}

func listBanks(r *http.Request, _ []byte) sim.Call {
	return public(r, sim.CallOther, "", func() (int, any) {
		var rows []object
		for _, b := range banks {
			rows = append(rows, object{"financial_institution_code": b.code, "financial_institution_name": b.name})
		}
		return success(http.StatusOK, rows)
	})
}

func (m *directMethod) checkDescription() *fieldError {
	size := utf8.RuneCountInString(m.Description)
	return must(size >= 1 && size <= 64, "payment_description must have 1 to 64 characters")
}

func planPSE(_ *simulator, m *directMethod) (plan, *fieldError) {
	at := slices.IndexFunc(banks, func(b bank) bool { return b.code == m.Bank })
	if at < 0 {
		return plan{}, must(false, "financial_institution_code must be one of /pse/financial_institutions")
	}
	userType := fmt.Sprint(m.UserType)
	transfer := means{kind: m.Type, extra: object{}, declineMessage: "Transacción RECHAZADA en Sandbox", members: object{
		"user_type": m.UserType, "user_legal_id_type": m.DocumentType, "user_legal_id": m.Document,
		"financial_institution_code": m.Bank, "payment_description": m.Description,
	}}
	return plan{transfer, banks[at].verdict, banks[at].name}, cmp.Or(
		must(userType == "0" || userType == "1", "user_type must be 0 for a person or 1 for a company"),
		must(m.DocumentType != "" && m.Document != "", "user_legal_id_type and user_legal_id are required"),
		m.checkDescription(),
	)
}

var buttonTriggers = map[status]verdict{"": undecided, approved: approval, declined: refusal, errored: breakdown("Transacción con ERROR en Sandbox")}

func planButton(_ *simulator, m *directMethod) (plan, *fieldError) {
	asked, known := buttonTriggers[m.SandboxStatus]
	transfer := means{kind: m.Type, extra: object{}, members: object{"user_type": "PERSON", "payment_description": m.Description}}
	return plan{transfer, asked, "Bancolombia"}, cmp.Or(
		must(m.UserType == "PERSON", "user_type must be PERSON"),
		m.checkDescription(),
		must(!strings.Contains(m.Description, "'"), "payment_description must have no single quote"),
		must(known, "sandbox_status must be APPROVED, DECLINED or ERROR"),
	)
}
