package charset

import "testing"

func TestAStrayByteHarmsNoOtherText(t *testing.T) {
	for saved, want := range map[string]string{
		"Jos\xc3 y Ñandú":         "JosÃ y Ñandú",
		"\ufeffBogot\xe1 y Ñandú": "Bogotá y Ñandú",
		"5 € \xe2\x82":            "5 € â‚",
		"\x93CAF\xc9\x94 \xf1":    "“CAFÉ” ñ",
	} {
		if got := string(ToUTF8([]byte(saved))); got != want {
			t.Errorf("%q became %q, want %q", saved, got, want)
		}
	}
}
