package mercadopago

import "encoding/json"

// terms are the members of a preference that the shop sends and the reply repeats.
type terms struct {
	Items []item `json:"items"`
	Taxes []struct {
		Type  string          `json:"type"`
		Value json.RawMessage `json:"value"`
	} `json:"taxes,omitempty"`
	Payer    payer `json:"payer"`
	BackURLs struct {
		Success string `json:"success"`
		Pending string `json:"pending"`
		Failure string `json:"failure"`
	} `json:"back_urls"`
	Methods struct {
		ExcludedTypes       []paymentType   `json:"excluded_payment_types"`
		ExcludedMethods     json.RawMessage `json:"excluded_payment_methods"`
		DefaultMethod       json.RawMessage `json:"default_payment_method_id"`
		Installments        json.RawMessage `json:"installments"`
		DefaultInstallments json.RawMessage `json:"default_installments"`
	} `json:"payment_methods"`
	Shipments struct {
		Cost    json.RawMessage `json:"cost,omitempty"`
		Mode    json.RawMessage `json:"mode,omitempty"`
		Address json.RawMessage `json:"receiver_address,omitempty"`
	} `json:"shipments"`
	Reference       text                       `json:"external_reference"`
	AdditionalInfo  json.RawMessage            `json:"additional_info"`
	Descriptor      text                       `json:"statement_descriptor,omitempty"`
	AutoReturn      string                     `json:"auto_return"`
	NotificationURL string                     `json:"notification_url"`
	BinaryMode      bool                       `json:"binary_mode"`
	Expires         bool                       `json:"expires"`
	From            *string                    `json:"expiration_date_from"`
	To              *string                    `json:"expiration_date_to"`
	CashDeadline    *string                    `json:"date_of_expiration"`
	Metadata        map[string]json.RawMessage `json:"metadata"`
}

func (t terms) reference() string { return string(t.Reference) }

type item struct {
	ID          text            `json:"id"`
	Title       string          `json:"title"`
	Description text            `json:"description"`
	Category    text            `json:"category_id"`
	Picture     text            `json:"picture_url"`
	Currency    string          `json:"currency_id"`
	Quantity    int64           `json:"quantity"`
	UnitPrice   json.RawMessage `json:"unit_price"`
}

type payer struct {
	Name           string          `json:"name"`
	Surname        string          `json:"surname"`
	Email          string          `json:"email"`
	Phone          json.RawMessage `json:"phone,omitempty"`
	Address        json.RawMessage `json:"address,omitempty"`
	Identification json.RawMessage `json:"identification,omitempty"`
}

type paymentType struct {
	ID string `json:"id"`
}
