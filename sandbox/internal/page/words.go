package page

import "github.com/recaudo/recaudo/sandbox/internal/sim"

// words are the pages' texts in one language.
type words struct {
	Language, Simulation, Warning        string
	Total, Reference, Description, Buyer string
	OneClick, ByCard, TestCards          string
	Number, Holder, Expiry, ExpiryHint   string
	Pay, Back, TryAgain, NoWayBack       string
	Refused, Failed, Code, Field, ToSign string

	Buttons, Results map[sim.Outcome]string
	WrongInputs      map[string]string

	SavedCard, Save       string
	PaymentCode, Deadline string
	Steps                 map[sim.StepKind]string
	StepButtons           map[sim.Outcome]string
}

func wordsFor(language string) *words {
	if language == "" || language == "es" {
		return &spanish
	}
	return &english
}

var spanish = words{
	Language: "es", Simulation: "Simulación", Warning: "No se cobra dinero. No escribas una tarjeta real.",
	Total: "Total a pagar", Reference: "Referencia", Description: "Descripción", Buyer: "Comprador",
	OneClick: "Elige el resultado", ByCard: "O paga con una tarjeta de prueba", TestCards: "Tarjetas de prueba",
	Number: "Número de tarjeta", Holder: "Nombre del titular", Expiry: "Vencimiento", ExpiryHint: "MM/AA",
	Pay: "Pagar", Back: "Volver a la tienda", TryAgain: "Puedes intentarlo de nuevo.",
	NoWayBack: "El formulario no indicó una URL de retorno.",
	Refused:   "El formulario de pago no es válido", Failed: "No se pudo continuar",
	Code: "Código de error", Field: "Campo", ToSign: "Texto que se debe firmar",
	Buttons: map[sim.Outcome]string{
		sim.Approve: "Aprobar", sim.Decline: "Rechazar", sim.Pending: "Pagar en efectivo", sim.Abandon: "Abandonar",
	},
	Results: map[sim.Outcome]string{
		sim.Approve: "Pago aprobado", sim.Decline: "Pago rechazado", sim.Pending: "Pago pendiente", sim.Abandon: "Pago abandonado",
	},
	WrongInputs: map[string]string{
		"number": "El número de tarjeta no es válido.",
		"brand":  "La tienda no acepta esta marca de tarjeta.",
		"holder": "Falta el nombre del titular.",
		"expiry": "El vencimiento debe tener la forma MM/AA.",
		"cvv":    "El CVV debe tener 3 o 4 dígitos.",
	},
	SavedCard: "Tarjeta guardada", Save: "Guardar tarjeta",
	PaymentCode: "Código de pago", Deadline: "Paga antes de",
	Steps: map[sim.StepKind]string{
		sim.StepBank: "Autoriza el pago en tu banco", sim.StepThreeDSecure: "Verificación 3-D Secure", sim.StepVoucher: "Recibo de pago",
	},
	StepButtons: map[sim.Outcome]string{sim.Pending: "Dejar pendiente"},
}

var english = words{
	Language: "en", Simulation: "Simulation", Warning: "No money moves. Do not enter a real card.",
	Total: "Total to pay", Reference: "Reference", Description: "Description", Buyer: "Buyer",
	OneClick: "Choose the outcome", ByCard: "Or pay with a test card", TestCards: "Test cards",
	Number: "Card number", Holder: "Cardholder name", Expiry: "Expiry", ExpiryHint: "MM/YY",
	Pay: "Pay", Back: "Back to the shop", TryAgain: "You can try again.",
	NoWayBack: "The form named no URL to return to.",
	Refused:   "The payment form is not valid", Failed: "Unable to continue",
	Code: "Error code", Field: "Field", ToSign: "Text to sign",
	Buttons: map[sim.Outcome]string{
		sim.Approve: "Approve", sim.Decline: "Decline", sim.Pending: "Pay in cash", sim.Abandon: "Abandon",
	},
	Results: map[sim.Outcome]string{
		sim.Approve: "Payment approved", sim.Decline: "Payment declined", sim.Pending: "Payment pending", sim.Abandon: "Payment abandoned",
	},
	WrongInputs: map[string]string{
		"number": "The card number is not valid.",
		"brand":  "The shop does not take this brand of card.",
		"holder": "The cardholder name is missing.",
		"expiry": "The expiry must be written MM/YY.",
		"cvv":    "The CVV must have 3 or 4 digits.",
	},
	SavedCard: "Saved card", Save: "Save card",
	PaymentCode: "Payment code", Deadline: "Pay before",
	Steps: map[sim.StepKind]string{
		sim.StepBank: "Authorize the payment at your bank", sim.StepThreeDSecure: "3-D Secure check", sim.StepVoucher: "Payment voucher",
	},
	StepButtons: map[sim.Outcome]string{sim.Pending: "Leave pending"},
}
