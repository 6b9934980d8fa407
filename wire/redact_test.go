package wire_test

import (
	"cmp"
	"testing"

	"github.com/recaudo/recaudo/wire"
)

func TestRedactMasksSecretsAndCardsButNotIDs(t *testing.T) {
	for text, want := range map[string]string{
		"key secret-and-more, secret":          "key [redacted], [redacted]",
		"card[4111111111111111]":               "card[[redacted]]",
		"4111 1111 1111 1111 refused":          "[redacted] refused",
		"3778-130000-00001":                    "[redacted]",
		"order 1400777660 on 2026-03-01":       "",
		"411111******1111":                     "",
		"12345678-1234-4777-8123-123456789012": "",
	} {
		if got := wire.Redact(text, "", "777", "secret", "secret-and-more"); got != cmp.Or(want, text) {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func TestRedactSecretsKeepsLongNumbers(t *testing.T) {
	if got := wire.RedactSecrets("646180157000000004 secret", "secret"); got != "646180157000000004 [redacted]" {
		t.Error(got)
	}
}
