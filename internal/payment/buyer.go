package payment

import (
	"cmp"
	"strings"
)

// Buyer is who pays. Every member is optional.
type Buyer struct {
	Email        string `json:"email,omitempty"`
	Name         string `json:"name,omitempty"`
	FirstName    string `json:"first_name,omitempty"`
	LastName     string `json:"last_name,omitempty"`
	Phone        string `json:"phone,omitempty"`
	DocumentType string `json:"document_type,omitempty"`
	Document     string `json:"document,omitempty"`
	// Birthdate is written 1990-12-31.
	Birthdate string  `json:"birthdate,omitempty"`
	Address   Address `json:"address,omitzero"`
}

// Address is a postal address.
type Address struct {
	Line1      string `json:"line1,omitempty"`
	Line2      string `json:"line2,omitempty"`
	City       string `json:"city,omitempty"`
	State      string `json:"state,omitempty"`
	PostalCode string `json:"postal_code,omitempty"`
	Country    string `json:"country,omitempty"`
}

// Shipping is where the goods go.
type Shipping struct {
	Name    string  `json:"name,omitempty"`
	Phone   string  `json:"phone,omitempty"`
	Address Address `json:"address,omitzero"`
}

// FullName is the name, however it was given.
func (b Buyer) FullName() string {
	return cmp.Or(b.Name, strings.TrimSpace(b.FirstName+" "+b.LastName))
}

// Names gives first and last name, splitting a full name at its first space if need be.
func (b Buyer) Names() (first, last string) {
	if b.FirstName != "" || b.LastName != "" {
		return b.FirstName, b.LastName
	}
	first, last, _ = strings.Cut(strings.TrimSpace(b.Name), " ")
	return first, last
}

// With completes a buyer with what an attempt adds or corrects.
func (b Buyer) With(more Buyer) Buyer {
	return Buyer{
		Email: cmp.Or(more.Email, b.Email), Name: cmp.Or(more.Name, b.Name), Phone: cmp.Or(more.Phone, b.Phone),
		FirstName: cmp.Or(more.FirstName, b.FirstName), LastName: cmp.Or(more.LastName, b.LastName),
		DocumentType: cmp.Or(more.DocumentType, b.DocumentType), Document: cmp.Or(more.Document, b.Document),
		Birthdate: cmp.Or(more.Birthdate, b.Birthdate), Address: b.Address.with(more.Address),
	}
}

// with completes an address, unless the other names a street too and so is another address.
func (a Address) with(more Address) Address {
	if a.Line1 != "" && more.Line1 != "" {
		return more
	}
	return Address{
		Line1: cmp.Or(more.Line1, a.Line1), Line2: cmp.Or(more.Line2, a.Line2), City: cmp.Or(more.City, a.City),
		State: cmp.Or(more.State, a.State), PostalCode: cmp.Or(more.PostalCode, a.PostalCode), Country: cmp.Or(more.Country, a.Country),
	}
}

// EraseBuyer forgets who paid, and keeps what was paid.
func (p *Payment) EraseBuyer() {
	p.Buyer = Buyer{}
	p.Shipping = Shipping{}
	p.changed = true
	for i := range p.Attempts {
		// A form repeats the buyer, and a gateway's refusal may quote them.
		p.Attempts[i].Action = nil
		p.Attempts[i].Failure = ""
	}
	for i := range p.Transactions {
		p.Transactions[i].Details.EraseCard()
	}
	for i := range p.Claims {
		p.Claims[i].Details.EraseCard()
	}
}

// EraseCard forgets the details that point to a person.
func (d Details) EraseCard() {
	for _, name := range []string{DetailCard, DetailBank, DetailSplit} {
		delete(d, name)
	}
}
