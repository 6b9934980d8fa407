package lyragw

import (
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

type scheme struct{}

func (scheme) MessageTitle(fields url.Values) string {
	switch {
	case fields.Has("vads_hash") || fields.Has("vads_url_check_src"):
		return "Izipay (Lyra) notification"
	case fields.Has("vads_trans_status") || fields.Has("vads_result"):
		return "Izipay (Lyra) return"
	case lyra.SignedText("", fields) != "":
		return "Izipay (Lyra) form"
	}
	return ""
}

func (scheme) SandboxKey() string { return sandbox.LyraKey }

func (scheme) KeyOf(account gateway.Settings, fields url.Values) (gateway.SigningKey, bool) {
	// A shop has one key for each mode.
	sameMode := strings.EqualFold(account["mode"], "live") == (fields.Get("vads_ctx_mode") == "PRODUCTION")
	return gateway.SigningKey{Secret: account["key"], Algorithm: account["algorithm"]}, sameMode && account["site_id"] == fields.Get("vads_site_id")
}

func (scheme) Algorithms() []string {
	return []string{lyra.HMACSHA256.String(), lyra.SHA1.String()}
}

func (scheme) Algorithm(name string, _ url.Values) (string, error) {
	algorithm, err := lyra.ParseAlgorithm(name)
	return algorithm.String(), err
}

func (scheme) Signature(fields url.Values) string { return fields.Get("signature") }

func (scheme) Text(secret string, fields url.Values) (string, error) {
	return lyra.SignedText(secret, fields), nil
}

func (scheme) Digest(key gateway.SigningKey, fields url.Values) (string, error) {
	algorithm, err := lyra.ParseAlgorithm(key.Algorithm)
	return lyra.Account{Key: key.Secret, Algorithm: algorithm}.Sign(fields), err
}

func (scheme) Mistakes(fields url.Values) []gateway.Mistake {
	filled := url.Values{}
	for name, values := range fields {
		if fields.Get(name) != "" {
			filled[name] = values
		}
	}
	return []gateway.Mistake{{Signed: filled, Cause: "Empty fields were left out of the signed text. Each vads_ field counts, even an empty one."}}
}
