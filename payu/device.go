package payu

import (
	"crypto/rand"
	"encoding/hex"
	"net/url"
)

// NewDeviceSessionID returns a random id for [Device.SessionID]. Make one for each attempt.
func NewDeviceSessionID() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // It never returns an error.
	return hex.EncodeToString(id[:])
}

// DeviceScriptTag returns the HTML that makes a payment page report the buyer's device to PayU. The id is escaped.
func DeviceScriptTag(id string) string {
	// The script takes the id with this fixed suffix, and the API without it.
	return `<script src="https://maf.pagosonline.net/ws/fp/tags.js?id=` + url.QueryEscape(id) + `80200"></script>`
}
