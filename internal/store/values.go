package store

import (
	"strings"
	"time"
)

// maxText is above any real reference, and below what PostgreSQL can index.
const maxText = 1000

// text makes outside text fit for a column or a comparison on both engines.
func text[T ~string](value T) string {
	return strings.ReplaceAll(strings.ToValidUTF8(string(value[:min(len(value), maxText)]), "\ufffd"), "\x00", "\ufffd")
}

func nullableText[T ~string](value T) any {
	if value == "" {
		return nil
	}
	return text(value)
}

func nullableTime(at time.Time) any {
	if at.IsZero() {
		return nil
	}
	return at.UnixMicro()
}

func fromMicros(micros int64) time.Time { return time.UnixMicro(micros).UTC() }

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}
