package mercadopago

import "net/http"

// method is a row of a seller's list of payment methods. The limits are whole units, and made up unless a comment says otherwise.
type method struct {
	id, name, kind string
	least, most    int64
}

var methodsBySeller = map[*seller][]method{
	colombia: append(cardsBetween(1_000, 50_000_000),
		method{pse, "PSE", "bank_transfer", 1_600, 340_000_000}, // as recorded in September 2026
		method{colombia.cash.method, "Efecty", colombia.cash.kind, 5_000, 4_000_000},
	),
	peru: append(cardsBetween(1, 50_000),
		method{yape.method, "Yape", yape.kind, 1, 2_000},
		method{peru.cash.method, "PagoEfectivo", peru.cash.kind, 5, 10_000},
	),
}

func cardsBetween(least, most int64) []method {
	return []method{
		{"visa", "Visa", "credit_card", least, most},
		{"master", "Mastercard", "credit_card", least, most},
		{"amex", "American Express", "credit_card", least, most},
		{"diners", "Diners", "credit_card", least, most},
		{"debvisa", "Visa Débito", "debit_card", least, most},
		{"debmaster", "Mastercard Débito", "debit_card", least, most},
	}
}

func listMethods(r request) (int, any) {
	var rows []object
	for _, m := range methodsBySeller[r.seller] {
		banks := []object{}
		if m.id == pse {
			banks = []object{{"id": "1007", "description": "Bancolombia"}, {"id": "1051", "description": "Davivienda"}}
		}
		rows = append(rows, object{
			"id": m.id, "name": m.name, "payment_type_id": m.kind, "status": "active", "min_allowed_amount": m.least, "max_allowed_amount": m.most,
			"financial_institutions": banks, "deferred_capture": m.deferredCapture(), "accreditation_time": 0,
			"thumbnail": "", "secure_thumbnail": "", "settings": []object{}, "additional_info_needed": []string{}, "processing_modes": []string{"aggregator"},
		})
	}
	return http.StatusOK, rows
}

func (m method) deferredCapture() string {
	if m.kind == "credit_card" {
		return "supported"
	}
	return "does_not_apply"
}
