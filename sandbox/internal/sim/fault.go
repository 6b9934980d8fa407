package sim

import (
	"cmp"
	"fmt"
	"slices"
)

// CallKind groups API calls by what they ask for.
type CallKind string

// The kinds of call.
const (
	CallCharge  CallKind = "charge"
	CallRefund  CallKind = "refund"
	CallCapture CallKind = "capture"
	CallQuery   CallKind = "query"
	CallOther   CallKind = "other"
)

// FaultType is a way in which an API call breaks.
type FaultType string

// The types of fault.
const (
	FaultLoseAnswer   FaultType = "lose_answer"
	FaultHang         FaultType = "hang"
	FaultServerError  FaultType = "server_error"
	FaultGarbage      FaultType = "garbage"
	FaultRefuse       FaultType = "refuse"
	FaultFalseRefusal FaultType = "false_refusal"
)

// stopsCall reports whether the call is left undone.
func (f FaultType) stopsCall() bool { return f == FaultServerError || f == FaultRefuse }

// refusesCall reports whether the answer is the gateway's own refusal.
func (f FaultType) refusesCall() bool { return f == FaultRefuse || f == FaultFalseRefusal }

// Fault breaks API calls. An empty Gateway, Calls or Reference matches all.
type Fault struct {
	Gateway   Gateway   `json:"gateway"`
	Calls     CallKind  `json:"calls"`
	Type      FaultType `json:"type"`
	Reference string    `json:"reference"`
	Times     int       `json:"times"` // 0 means once, and -1 until cleared
}

type callClass struct {
	gateway Gateway
	kind    CallKind
}

// traffic counts API calls and holds the faults that wait for them.
type traffic struct {
	calls  map[callClass]int
	faults []Fault
}

func matches[T ~string](filter, value T) bool { return filter == "" || filter == value }

// receive counts a call and spends the fault that it meets, if any.
func (t *traffic) receive(gateway Gateway, call Call) FaultType {
	t.calls[callClass{gateway, call.Kind}]++
	for i, f := range t.faults {
		if !matches(f.Gateway, gateway) || !matches(f.Calls, call.Kind) || !matches(f.Reference, call.Reference) {
			continue
		}
		if f.Times > 1 {
			t.faults[i].Times--
		} else if f.Times >= 0 {
			t.faults = slices.Delete(t.faults, i, i+1)
		}
		return f.Type
	}
	return ""
}

func checkAmong[T ~string](member string, value T, allowed ...T) error {
	if !slices.Contains(allowed, value) {
		return fmt.Errorf("%w: %s %q must be one of %q", ErrInvalid, member, value, allowed)
	}
	return nil
}

// Check refuses a kind that is neither known nor empty.
func (k CallKind) Check() error {
	return checkAmong("kind of call", k, CallCharge, CallRefund, CallCapture, CallQuery, CallOther, "")
}

// CheckGateway refuses a gateway that is neither simulated nor empty.
func (w *World) CheckGateway(gateway Gateway) error {
	var gateways []Gateway
	for _, profile := range w.Profiles() {
		gateways = append(gateways, profile.Gateway)
	}
	return checkAmong("gateway", gateway, append(gateways, "")...)
}

// AddFault puts a fault behind those that already wait.
func (w *World) AddFault(f Fault) error {
	if f.Times < -1 {
		return fmt.Errorf("%w: times %d must be -1 or more", ErrInvalid, f.Times)
	}
	unknownType := checkAmong("type", f.Type, FaultLoseAnswer, FaultHang, FaultServerError, FaultGarbage, FaultRefuse, FaultFalseRefusal)
	if err := cmp.Or(w.CheckGateway(f.Gateway), f.Calls.Check(), unknownType); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.traffic.faults = append(w.traffic.faults, f)
	return nil
}

// ClearFaults removes all faults.
func (w *World) ClearFaults() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.traffic.faults = nil
}

// Calls counts the API calls received. An empty gateway or kind matches all.
func (w *World) Calls(gateway Gateway, kind CallKind) (total int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for class, count := range w.traffic.calls {
		if matches(gateway, class.gateway) && matches(kind, class.kind) {
			total += count
		}
	}
	return total
}
