package inspect

import (
	"net/url"
	"strings"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/lyra"
	"github.com/recaudo/recaudo/sandbox"
)

type lyraScheme struct{}

func (lyraScheme) names() []string { return []string{"izipay", "lyra"} }

func (lyraScheme) kind(fields url.Values) string {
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

func (lyraScheme) sandboxKey() string { return sandbox.LyraKey }

func (lyraScheme) keyOf(account gateway.Settings, fields url.Values) (Key, bool) {
	// A shop has one key for each mode.
	sameMode := strings.EqualFold(account["mode"], "live") == (fields.Get("vads_ctx_mode") == "PRODUCTION")
	return Key{Secret: account["key"], Algorithm: account["algorithm"]}, sameMode && account["site_id"] == fields.Get("vads_site_id")
}

func (lyraScheme) algorithms() []string {
	return []string{lyra.HMACSHA256.String(), lyra.SHA1.String()}
}

func (lyraScheme) algorithm(name string, _ url.Values) (string, error) {
	algorithm, err := lyra.ParseAlgorithm(name)
	return algorithm.String(), err
}

func (lyraScheme) signature(fields url.Values) string { return fields.Get("signature") }

func (lyraScheme) text(secret string, fields url.Values) (string, error) {
	return lyra.SignedText(secret, fields), nil
}

func (lyraScheme) digest(key Key, fields url.Values) (string, error) {
	algorithm, err := lyra.ParseAlgorithm(key.Algorithm)
	return lyra.Account{Key: key.Secret, Algorithm: algorithm}.Sign(fields), err
}

func (lyraScheme) mistakes(fields url.Values) []guess[url.Values] {
	filled := url.Values{}
	for name, values := range fields {
		if fields.Get(name) != "" {
			filled[name] = values
		}
	}
	return []guess[url.Values]{{filled, "Empty fields were left out of the signed text. Each vads_ field counts, even an empty one."}}
}
