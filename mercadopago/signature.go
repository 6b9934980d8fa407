package mercadopago

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"strings"

	"github.com/recaudo/recaudo/wire"
)

// Manifest is all that a webhook's signature covers.
type Manifest struct {
	// DataID is the query's data.id, RequestID the X-Request-Id header and Timestamp the ts of X-Signature.
	DataID, RequestID, Timestamp string
}

// SignedText returns the exact text that is hashed. It leaves out empty values, and holds no secret.
func SignedText(m Manifest) string {
	var text strings.Builder
	for _, part := range [...][2]string{{"id", m.DataID}, {"request-id", m.RequestID}, {"ts", m.Timestamp}} {
		if part[1] != "" {
			text.WriteString(part[0] + ":" + part[1] + ";")
		}
	}
	return text.String()
}

// SignNotification returns the digest that Mercado Pago would send in the header "X-Signature: ts=TIMESTAMP,v1=DIGEST".
// It is for your own tests.
func (a Account) SignNotification(m Manifest) string {
	mac := hmac.New(sha256.New, []byte(a.WebhookSecret))
	mac.Write([]byte(SignedText(m)))
	return hex.EncodeToString(mac.Sum(nil))
}

func (a Account) verify(dataID string, header http.Header) error {
	parts := map[string]string{}
	for part := range strings.SplitSeq(header.Get("X-Signature"), ",") {
		name, value, _ := strings.Cut(part, "=")
		parts[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	if parts["ts"] == "" || parts["v1"] == "" {
		return fmt.Errorf("%w: X-Signature must have ts and v1", wire.ErrSignature)
	}
	// The documentation signs an id with letters in lower case, and the SDKs as it is.
	for _, id := range []string{dataID, strings.ToLower(dataID)} {
		want := a.SignNotification(Manifest{DataID: id, RequestID: header.Get("X-Request-Id"), Timestamp: parts["ts"]})
		if hmac.Equal([]byte(parts["v1"]), []byte(want)) {
			return nil
		}
	}
	return wire.ErrSignature
}
