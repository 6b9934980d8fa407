package payu

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"io"
	"net/http"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// isXML believes the content type, and looks at the body only where that names neither format.
func isXML(r *http.Request, body []byte) bool {
	contentType := strings.ToLower(r.Header.Get("Content-Type"))
	if strings.Contains(contentType, "json") {
		return false
	}
	return strings.Contains(contentType, "xml") || bytes.HasPrefix(bytes.TrimLeft(body, "\ufeff \t\r\n"), []byte("<"))
}

type element struct {
	XMLName  xml.Name
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

// xmlToJSON writes a request as the JSON that means the same.
func xmlToJSON(body []byte) ([]byte, error) {
	decoder := xml.NewDecoder(bytes.NewReader(body))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		charset, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return charset.NewDecoder().Reader(input), nil
	}
	var root element
	if err := decoder.Decode(&root); err != nil {
		return nil, err
	}
	if root.XMLName.Local != "request" {
		return nil, errFormat
	}
	return json.Marshal(root.value())
}

// value is an object, a text, or nil for an empty element, which may stand for either.
func (e element) value() any {
	if len(e.Children) == 0 {
		return orNull(strings.TrimSpace(e.Text))
	}
	members := object{}
	for _, child := range e.Children {
		switch name := child.XMLName.Local; {
		case name == "entry" && len(child.Children) == 2:
			key, value := child.Children[0], child.Children[1]
			members[strings.TrimSpace(key.Text)] = value.value()
		case name == "isTest":
			members["test"] = child.value()
		default:
			members[name] = child.value()
		}
	}
	return members
}
