package gateway

import (
	"strings"
	"testing"
)

func TestAnAdapterThatLacksATraitIsToldWhich(t *testing.T) {
	incomplete := func(Setup) (Port, error) { return Port{Traits: Traits{Title: "Toy"}, Page: rotatingPage{}}, nil }
	registry := Registry{Drivers: []Driver{{Names: []string{"toy"}, Open: incomplete}}}
	_, err := registry.Open("toy", Settings{"gateway": "toy", "mode": "test"})
	if err == nil || !strings.Contains(err.Error(), "Proofs") {
		t.Errorf("got %v", err)
	}
}
