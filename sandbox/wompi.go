package sandbox

import "github.com/recaudo/recaudo/sandbox/internal/wompi"

// Wompi names the simulator of Wompi Colombia. Its events go only to the URL in
// [Options.NotifyURLs], since a checkout cannot name one.
const Wompi Gateway = wompi.Gateway // "wompi"

// The credentials that the Wompi simulator accepts, all strings. They exist only here.
const (
	WompiPublicKey       = wompi.PublicKey
	WompiPrivateKey      = wompi.PrivateKey
	WompiIntegritySecret = wompi.IntegritySecret
	WompiEventsSecret    = wompi.EventsSecret
)
