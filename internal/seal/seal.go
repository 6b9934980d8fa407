// Package seal encrypts small values with AES-256-GCM.
package seal

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"errors"
)

// newCipher binds a key to its purpose, so that a value cannot be moved to another row.
func newCipher(secret, purpose string) cipher.AEAD {
	// None of these fails for a 32-byte key.
	key, _ := hkdf.Key(sha256.New, []byte(secret), nil, purpose, 32)
	block, _ := aes.NewCipher(key)
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	return aead
}

// Close encrypts a value.
func Close(secret, purpose string, value []byte) []byte {
	return newCipher(secret, purpose).Seal(nil, nil, value, nil)
}

// Open decrypts a value with the first secret that fits.
func Open(secrets []string, purpose string, sealed []byte) ([]byte, error) {
	for _, secret := range secrets {
		if value, err := newCipher(secret, purpose).Open(nil, nil, sealed, nil); err == nil {
			return value, nil
		}
	}
	return nil, errors.New("sealed under another key")
}
