package lyra

import (
	"maps"
	"slices"

	"github.com/recaudo/recaudo/money"
)

type object map[string]any

// add leaves out an empty text or object.
func (o object) add(name string, value any) {
	if inner, isObject := value.(object); isObject && len(inner) == 0 || value == "" {
		return
	}
	o[name] = value
}

// request collects the body of a REST call. Its writer only checks values and keeps the first error.
type request struct {
	writer
	members object
}

func newRequest() *request { return &request{members: object{}} }

func (r *request) required(name, value string, f format) *request {
	if value == "" {
		r.fail(name, "", "is required")
	}
	return r.optional(name, value, f)
}

func (r *request) optional(name, value string, f format) *request {
	if value != "" {
		r.members.add(name, r.checked(name, value, f))
	}
	return r
}

// price adds a positive amount and its currency to an object.
func (r *request) price(to object, amount money.Amount, brand Brand) {
	r.inRange("amount", amount.Minor(), 1, maxNumber)
	r.useCurrency("currency", amount.Currency(), brand)
	to["amount"], to["currency"] = amount.Minor(), string(amount.Currency())
}

func (r *request) metadata(pairs map[string]string) {
	metadata := object{}
	for _, name := range slices.Sorted(maps.Keys(pairs)) {
		metadata[r.checked("metadata", name, extraName)] = clean(pairs[name], 255)
	}
	r.members.add("metadata", metadata)
}

func (r *request) customer(b Buyer, needsEmail bool) {
	if needsEmail && b.Email == "" {
		r.fail("customer.email", "", "is required")
	}
	customer, billing := object{}, object{}
	// The form's table gives each member's format.
	for _, field := range b.bindings() {
		if *field.value == "" {
			continue
		}
		if name, ok := customerNames[field.name]; ok {
			customer.add(name, r.checked("customer."+name, *field.value, field.format))
		} else if name, ok := billingNames[field.name]; ok {
			billing.add(name, r.checked("customer.billingDetails."+name, *field.value, field.format))
		}
	}
	customer.add("billingDetails", billing)
	r.members.add("customer", customer)
}

var (
	customerNames = map[string]string{"cust_email": "email", "cust_id": "reference"}
	billingNames  = map[string]string{
		"cust_national_id": "identityCode", "cust_status": "category", "cust_title": "title",
		"cust_first_name": "firstName", "cust_last_name": "lastName", "cust_legal_name": "legalName",
		"cust_phone": "phoneNumber", "cust_cell_phone": "cellPhoneNumber",
		"cust_address_number": "streetNumber", "cust_address": "address", "cust_address2": "address2",
		"cust_district": "district", "cust_zip": "zipCode", "cust_city": "city", "cust_state": "state", "cust_country": "country",
	}
)
