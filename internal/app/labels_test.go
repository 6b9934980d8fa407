package app_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/app"
)

// The console would otherwise fall back on the setting's English name. Another test holds each language to this one.
func TestEveryAccountSettingHasALabelInTheConsole(t *testing.T) {
	messages, err := os.ReadFile("../web/console/locales/es.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, driver := range app.Registry(time.Now).Drivers {
		for _, field := range driver.AllFields() {
			if !strings.Contains(string(messages), `"setting.`+field.Name+`"`) {
				t.Errorf("%s's %s has none", driver.Title, field.Name)
			}
		}
	}
}
