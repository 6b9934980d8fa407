package webhooks

import (
	"bytes"
	"testing"
	"time"
)

func TestARunOfRotationsKeepsTheSecretThatTheShopHasForADay(t *testing.T) {
	e := new(endpoint)
	e.drawSecret(start)
	original := e.Secrets[0].Key
	for minute := range 20 {
		e.drawSecret(start.Add(time.Duration(minute) * time.Minute))
	}
	signing := e.secretsAt(start.Add(secretOverlap - time.Second))
	if len(signing) != maxSecrets || !bytes.Equal(signing[maxSecrets-1].Key, original) {
		t.Errorf("%d secrets sign, and the original may not be among them", len(signing))
	}
	if signing = e.secretsAt(start.Add(2 * secretOverlap)); len(signing) != 1 || !bytes.Equal(signing[0].Key, e.Secrets[0].Key) {
		t.Errorf("%d secrets still sign", len(signing))
	}
}
