package rehearse

import (
	"strings"
	"testing"
)

var testScrubber = NewScrubber("data id message at errors errors.*", strings.NewReplacer("s3cret", "[key]", "1122334455667788", "[key]").Replace)

func TestScrubbingKeepsAValueOnlyUnderPublicNames(t *testing.T) {
	for message, want := range map[string]string{
		`{"data": [{"id": 1798150219594, "at": "2026-01-25 10:03:00"}]}`:              `{"data":[{"at":"2026-01-25 10:03:00","id":1798150219594}]}`,
		`{"payer": {"id": 77, "data": "Ana", "ok": true, "none": null, "empty": ""}}`: `{"payer":{"data":"redacted","empty":"","id":0,"none":null,"ok":true}}`,
		`{"id": "s3cret", "at": 1122334455667788}`:                                    `{"at":0,"id":"[key]"}`,
		`{"message": "4111 1111 1111 1111 of a.b@example.org, CC 52.318.904"}`:        `{"message":"[redacted] of redacted CC redacted"}`,
		`{"ana@example.org": 1, "s3cret": 1}`:                                         `{"redacted":0}`,
		`["Ana", {"id": 7}]`:                                                          `["redacted",{"id":7}]`,
		`{"errors": {"any": ["is wrong"], "deeper": {"name": "Ana"}}}`:                `{"errors":{"any":["is wrong"],"deeper":{"name":"redacted"}}}`,
		`{"id": "` + strings.Repeat("5f", 32) + `"}`:                                  `{"id":"redacted"}`,
		`"Ana"`:            `"redacted"`,
		`<html>Ana</html>`: `null`,
	} {
		if got := string(testScrubber.JSON([]byte(message))); got != want {
			t.Errorf("%s\n got %s\nwant %s", message, got, want)
		}
	}
	if got, want := testScrubber.Form("id=7&name=Ana&sign=ab12&phone="), "id=7&name=redacted&phone=&sign=redacted"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
