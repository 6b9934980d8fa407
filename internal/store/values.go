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

// microsOrZero and fromMicrosOrZero are for columns in which zero means no time.
func microsOrZero(at time.Time) int64 {
	if at.IsZero() {
		return 0
	}
	return at.UnixMicro()
}

func fromMicrosOrZero(micros int64) time.Time {
	if micros == 0 {
		return time.Time{}
	}
	return fromMicros(micros)
}

// joinWords and splitWords keep a list of ids in one column.
func joinWords[T ~string](list []T) string {
	var words []string
	for _, word := range list {
		words = append(words, text(word))
	}
	return strings.Join(words, " ")
}

func splitWords[T ~string](joined string) (list []T) {
	for word := range strings.FieldsSeq(joined) {
		list = append(list, T(word))
	}
	return list
}
