package checkout

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/recaudo/recaudo/internal/payment"
)

// remember carries a signed return's report through a refresh, which has neither its POST body nor a cookie.
func (h *handler) remember(p *payment.Payment, reported payment.Transaction) string {
	return h.seal(p, fmt.Sprintf("%s.%s.%x", reported.State, reported.Reason, string(reported.ID)))
}

func (h *handler) seal(p *payment.Payment, report string) string {
	mac := hmac.New(sha256.New, h.Env.Store.Secret())
	fmt.Fprint(mac, "return ", p.ID, " ", report)
	return fmt.Sprintf("%s.%.12x", report, mac.Sum(nil))
}

func (h *handler) recall(p *payment.Payment, sealed string) *payment.Transaction {
	parts := strings.Split(sealed, ".")
	if len(parts) != 4 || !hmac.Equal([]byte(sealed), []byte(h.seal(p, strings.Join(parts[:3], ".")))) {
		return nil
	}
	id, _ := hex.DecodeString(parts[2]) // we wrote it
	return &payment.Transaction{ID: payment.TransactionID(id), Kind: payment.KindCharge, State: payment.State(parts[0]), Reason: payment.Reason(parts[1])}
}
