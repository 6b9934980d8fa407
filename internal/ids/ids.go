// Package ids makes identifiers that sort by time, and secrets.
package ids

import (
	"crypto/rand"
	"encoding/base32"
	"encoding/binary"
	"strings"
	"time"
)

// The alphabet is in byte order and leaves out letters that are misread over the phone.
const alphabet = "0123456789abcdefghjkmnpqrstvwxyz"

var encoding = base32.NewEncoding(alphabet).WithPadding(base32.NoPadding)

const timeBytes = 7

// New returns prefix_ and 24 characters: the time in microseconds, then 64 random bits.
// Sorting by id sorts by time, which keeps indexes compact and lets a range of ids stand for a range of dates.
func New[ID ~string](prefix string, now time.Time) ID {
	raw := stamp(now)
	_, _ = rand.Read(raw[timeBytes:]) // never fails
	return ID(prefix + "_" + encoding.EncodeToString(raw))
}

// Floor is the lowest id that New can make at that time.
func Floor(prefix string, at time.Time) string {
	return prefix + "_" + encoding.EncodeToString(stamp(at))
}

// TimeOf reads the time in an id from New. It is zero for any other text.
func TimeOf[ID ~string](id ID) time.Time {
	_, encoded, _ := strings.Cut(string(id), "_")
	raw, err := encoding.DecodeString(encoded)
	if err != nil || len(raw) != timeBytes+8 {
		return time.Time{}
	}
	return time.UnixMicro(int64(binary.BigEndian.Uint64(raw) >> 8)).UTC()
}

func stamp(at time.Time) []byte {
	raw := make([]byte, timeBytes+8)
	binary.BigEndian.PutUint64(raw, uint64(min(max(0, at.UnixMicro()), 1<<56-1))<<8)
	return raw
}

// Random returns so many unpredictable characters, of nearly five bits each. Every eighth is a letter, since a
// gateway refuses a form whose URLs hold a run of digits like a card number.
func Random(length int) string {
	text := make([]byte, length)
	_, _ = rand.Read(text) // never fails
	for i, random := range text {
		if i%8 == 7 {
			random |= 16
		}
		text[i] = alphabet[random%32]
	}
	return string(text)
}
