package app_test

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/gateway"
)

// The console would otherwise fall back on the setting's own name. Another test holds each locale to the Spanish one.
func TestEveryAccountSettingHasALabelInTheConsole(t *testing.T) {
	messages, err := os.ReadFile("../web/console/locales/es.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, driver := range app.Drivers {
		for _, field := range driver.AllFields() {
			inLocales := slices.Contains(gateway.CommonFields, field) && strings.Contains(string(messages), `"setting.`+field.Name+`"`)
			if !inLocales && (field.Label.English == "" || field.Label.Spanish == "") {
				t.Errorf("%s's %s has none", driver.Title, field.Name)
			}
		}
	}
}

func TestEveryDriverBringsItsSchemeAndSample(t *testing.T) {
	for _, driver := range app.Drivers {
		if sample := driver.Sample; len(driver.Schemes) == 0 || sample.ID == "" || sample.Settings == "" || sample.Price.Minor() == 0 {
			t.Errorf("%s has %d schemes and the sample %+v", driver.Title, len(driver.Schemes), sample)
		}
	}
}

func TestEveryBrandOfLyraOpens(t *testing.T) {
	brands := "payzen payzen-latam payzen-brazil lyra-collect systempay sogecommerce scellius clicandpay osb cobro-inmediato payty epaync payzen-india"
	for brand := range strings.FieldsSeq(brands) {
		settings := gateway.Settings{"gateway": "lyra", "mode": "test", "brand": brand, "site_id": "12345678", "key": "1122334455667788"}
		if _, err := app.Registry(time.Now).Open("shop", settings); err != nil {
			t.Errorf("%s: %v", brand, err)
		}
	}
}
