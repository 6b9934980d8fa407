package gateway

import "testing"

func TestPastedTextReadsAsTyped(t *testing.T) {
	for pasted, want := range map[string]string{
		"\u202a300 777 7777\u202c": "300 777 7777", "1´020.304.050": "1'020.304.050", "1’020": "1'020", "900123456–7": "900123456-7",
		"4567  8901\n": "4567 8901", "300\u00a0777\u2011\u200b7777": "300 777-7777", "３００": "300", "": "",
	} {
		if got := Plain(pasted); got != want {
			t.Errorf("%q became %q, want %q", pasted, got, want)
		}
	}
}

func TestOnlyABareRateUnderOneLooksLikeAFraction(t *testing.T) {
	for text, want := range map[string]bool{"0.19": true, ".5": true, "0.1900": true, "0": false, "0.00": false, "1": false, "10.5": false, "0.5%": false} {
		if LooksLikeFraction(text) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}
