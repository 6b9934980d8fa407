package config

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/recaudo/recaudo/internal/charset"
)

// unpasted undoes what copying from a web page or a word processor does to spaces and line ends.
var unpasted = strings.NewReplacer("\u00a0", " ", "\r\n", "\n", "\r", "\n")

// readTOML mends a file only if it cannot be read as it is, so that a valid one keeps every character of its values.
func readTOML(text []byte) (values map[string]any, err error) {
	text = charset.ToUTF8(text)
	if toml.Unmarshal(text, &values) == nil {
		return values, nil
	}
	values = nil
	err = toml.Unmarshal([]byte(unpasted.Replace(string(text))), &values)
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := syntax.Position()
		return nil, fmt.Errorf("line %d, column %d: %w", line, column, err)
	}
	return values, err
}
