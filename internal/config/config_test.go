package config_test

import (
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/config"
)

func TestAShortPreviousSecretIsBlamedByItsOwnName(t *testing.T) {
	_, err := config.Parse([]byte("[[keys]]\nname = 'shop'\nsecret = '0123456789abcdefghijklmn'\nprevious_secret = 'short'"), "", nil)
	if want := "keys[1].previous_secret: must have at least 24"; err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}
