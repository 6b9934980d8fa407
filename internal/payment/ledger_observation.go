package payment

import "time"

// Observation says that a gateway transaction is in a state.
type Observation struct {
	Transaction
	// Doubtful is set when the message's signature does not prove the observation.
	Doubtful bool `json:"-"`
	// Foreign is set by a query for a transaction of another account, or for a test one on a live account. It never counts.
	Foreign bool `json:"-"`
	// Recurring is set for a subscription's later charge, or its refund, which belongs to a payment of its own.
	Recurring bool `json:"recurring,omitempty"`
	// Action is a pending charge's next step, for a buyer who did not get it from the charge's own reply.
	Action *Action `json:"-"`
	// Refusals are the ids of the charge's captures and voids that the gateway has refused for good.
	Refusals []TransactionID `json:"-"`
	// MadeAt is when the gateway made a refund, by its own clock and rounded up; zero if it does not say.
	MadeAt time.Time `json:"-"`
	// UnlistedRefund is set when the gateway says that money went back from this charge, and lists no refund that
	// explains it. The observation then tells nothing else, since the charge would pass for paid.
	UnlistedRefund bool `json:"-"`
	// DeclinedTry is set on a refund's decline after which the gateway may try again. It is no transaction of ours.
	DeclinedTry bool `json:"-"`
	// OwnReference is set where a charge is this payment's only because another transaction names it, and has a
	// reference of its own. If that is another payment's, the money is that one's.
	OwnReference string `json:"-"`
	// LooseID is set when the id is unsigned, so that the same approval can come back under any id.
	LooseID bool `json:"loose_id,omitempty"`
}
