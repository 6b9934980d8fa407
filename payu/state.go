package payu

// State is a transaction's state, as the number that PayU signs.
type State string

// The states. PayU documents only the first three for confirmations. A decline does not end the order: the buyer
// may try again under the same reference.
const (
	StateApproved  State = "4"
	StateExpired   State = "5"
	StateDeclined  State = "6"
	StatePending   State = "7"
	StateSubmitted State = "103"
	StateError     State = "104"
)

var stateNames = map[State]string{
	StateApproved:  "APPROVED",
	StateExpired:   "EXPIRED",
	StateDeclined:  "DECLINED",
	StatePending:   "PENDING",
	StateSubmitted: "SUBMITTED",
	StateError:     "ERROR",
}

// Name is PayU's word for the state, such as APPROVED. It is empty for an unknown state.
func (s State) Name() string { return stateNames[s] }
