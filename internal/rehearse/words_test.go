package rehearse

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/recaudo/recaudo/internal/payment"
)

// A missing message would be an empty line, on the day that a merchant needed it.
func TestEveryFindingHasItsWordsAndEveryFaultARemedy(t *testing.T) {
	used := regexp.MustCompile(`r\.(?:note\((\w+), |say\()((?:part\.name\+)?"[\w.]*\w")[,)]`)
	screen := newTerminal(Options{Language: payment.English, In: strings.NewReader("")})
	sources, _ := filepath.Glob("*.go")
	var checked int
	for _, name := range sources {
		source, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range used.FindAllStringSubmatch(string(source), -1) {
			for _, part := range []string{"decline", "pending"} {
				id := strings.NewReplacer("part.name+", part, `"`, "").Replace(match[2])
				needsRemedy := match[1] == "Fault" || match[1] == "Warning"
				if screen.say(id) == "" || needsRemedy && screen.say(id+".remedy") == "" {
					t.Errorf("%s: %s lacks its words or its remedy", name, id)
				}
			}
			checked++
		}
	}
	if checked < 80 {
		t.Errorf("only %d messages were found in the source", checked)
	}
}
