package lyra

// Buyer holds the vads_cust_ fields.
type Buyer struct {
	Email string
	// ID is your own id for the buyer. NationalID is a document number such as a DNI.
	ID, NationalID             string
	Status                     LegalStatus
	Title, FirstName, LastName string
	// Name is the older field for the whole name. Replies may fill it in.
	Name, LegalName  string
	Phone, CellPhone string
	Address          Address
}

// Shipping holds the vads_ship_to_ fields.
type Shipping struct {
	Status                               LegalStatus
	FirstName, LastName, Name, LegalName string
	Phone                                string
	Address                              Address
	Carrier                              string
	// Type is RECLAIM_IN_SHOP, RELAY_POINT, RECLAIM_IN_STATION, PACKAGE_DELIVERY_COMPANY or ETICKET.
	Type string
	// Speed is STANDARD, EXPRESS or PRIORITY.
	Speed string
	// Delay is INFERIOR_EQUALS, SUPERIOR, IMMEDIATE or ALWAYS.
	Delay string
}

// Address is a billing or shipping address.
type Address struct {
	Number, Street, Street2    string
	District, Zip, City, State string
	// Country is an ISO 3166 code of two letters.
	Country string
}

// LegalStatus tells a person from a company.
type LegalStatus string

// The legal statuses.
const (
	Private LegalStatus = "PRIVATE"
	Company LegalStatus = "COMPANY"
)

// binding ties a struct's member to its field, so that one table both writes forms and reads replies.
type binding struct {
	name   string
	value  *string
	format format
}

var legalStatus = oneOf(Private, Company)

func (o *Order) bindings() []binding {
	return []binding{
		{"order_id", &o.ID, orderID},
		{"order_description", &o.Description, freeText(65)},
		{"order_info", &o.Info[0], freeText(255)},
		{"order_info2", &o.Info[1], freeText(255)},
		{"order_info3", &o.Info[2], freeText(255)},
	}
}

// Where Lyra's guide and SDK give different sizes, the smaller is used.
func (b *Buyer) bindings() []binding {
	return append(b.Address.bindings("cust_", "address"), []binding{
		{"cust_email", &b.Email, email},
		{"cust_id", &b.ID, identifier(63)},
		{"cust_national_id", &b.NationalID, identifier(255)},
		{"cust_status", (*string)(&b.Status), legalStatus},
		{"cust_title", &b.Title, freeText(63)},
		{"cust_first_name", &b.FirstName, freeText(63)},
		{"cust_last_name", &b.LastName, freeText(63)},
		{"cust_name", &b.Name, freeText(127)},
		{"cust_legal_name", &b.LegalName, freeText(100)},
		{"cust_phone", &b.Phone, freeText(32)},
		{"cust_cell_phone", &b.CellPhone, freeText(32)},
	}...)
}

func (s *Shipping) bindings() []binding {
	return append(s.Address.bindings("ship_to_", "street"), []binding{
		{"ship_to_status", (*string)(&s.Status), legalStatus},
		{"ship_to_first_name", &s.FirstName, freeText(63)},
		{"ship_to_last_name", &s.LastName, freeText(63)},
		{"ship_to_name", &s.Name, freeText(127)},
		{"ship_to_legal_name", &s.LegalName, freeText(100)},
		{"ship_to_phone_num", &s.Phone, freeText(32)},
		{"ship_to_delivery_company_name", &s.Carrier, freeText(127)},
		{"ship_to_type", &s.Type, shippingType},
		{"ship_to_speed", &s.Speed, shippingSpeed},
		{"ship_to_delay", &s.Delay, shippingDelay},
	}...)
}

func (a *Address) bindings(group, street string) []binding {
	return []binding{
		{group + street + "_number", &a.Number, freeText(64)},
		{group + street, &a.Street, freeText(255)},
		{group + street + "2", &a.Street2, freeText(255)},
		{group + "district", &a.District, freeText(127)},
		{group + "zip", &a.Zip, freeText(64)},
		{group + "city", &a.City, freeText(128)},
		{group + "state", &a.State, freeText(63)},
		{group + "country", &a.Country, country},
	}
}
