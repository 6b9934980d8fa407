package sandbox

import (
	"github.com/recaudo/recaudo/sandbox/internal/sim"
)

// Fault breaks API calls.
type Fault struct {
	Type FaultType
	// Gateway, Calls and Reference select the calls. An empty one matches all.
	Gateway   Gateway
	Calls     CallKind
	Reference string
	// Times is how many calls to break: 0 means one, and -1 all until [Sandbox.ClearFaults].
	Times int

	_ extensible
}

// FaultType is a way in which an API call breaks.
type FaultType string

// The types of fault.
const (
	FaultLoseAnswer  = FaultType(sim.FaultLoseAnswer)  // carried out, then the connection closes
	FaultHang        = FaultType(sim.FaultHang)        // carried out, and never answered
	FaultServerError = FaultType(sim.FaultServerError) // not carried out; answered with 503
	FaultGarbage     = FaultType(sim.FaultGarbage)     // carried out, and answered with 200 and HTML

	// These two are answered with the vaguest refusal that the gateway's own envelope can hold.
	FaultRefuse       = FaultType(sim.FaultRefuse)       // not carried out
	FaultFalseRefusal = FaultType(sim.FaultFalseRefusal) // carried out
)

// CallKind groups API calls by what they ask for.
type CallKind string

// The kinds of call.
const (
	CallCharge  = CallKind(sim.CallCharge) // sales and authorizations
	CallRefund  = CallKind(sim.CallRefund)
	CallCapture = CallKind(sim.CallCapture) // captures and voids
	CallQuery   = CallKind(sim.CallQuery)
	CallOther   = CallKind(sim.CallOther) // pings, lists, tokens and unreadable requests
)

// AddFault breaks the API calls that match it. Where several faults match a
// call, the oldest applies. It fails only if a member of fault is invalid.
func (s *Sandbox) AddFault(fault Fault) error {
	return s.world.AddFault(sim.Fault{
		Type: sim.FaultType(fault.Type), Gateway: sim.Gateway(fault.Gateway), Calls: sim.CallKind(fault.Calls),
		Reference: fault.Reference, Times: fault.Times,
	})
}

// ClearFaults removes all faults. Calls that already hang go on hanging.
func (s *Sandbox) ClearFaults() { s.world.ClearFaults() }

// Calls counts the API calls received, refused and broken ones included. An
// empty gateway or kind matches all.
func (s *Sandbox) Calls(gateway Gateway, kind CallKind) int {
	return s.world.Calls(sim.Gateway(gateway), sim.CallKind(kind))
}
