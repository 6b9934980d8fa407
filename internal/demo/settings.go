package demo

import (
	"bytes"
	"crypto/rand"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"os"
	"text/template"

	"github.com/recaudo/recaudo/internal/app"
	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/ids"
	"github.com/recaudo/recaudo/internal/service/access"
	"github.com/recaudo/recaudo/sandbox"
)

//go:embed recaudo.toml.tmpl
var settingsTemplate string

// starter fills the settings file that both init and the demo begin with.
type starter struct {
	Key, EncryptionKey, WebhookURL, WebhookSecret string
	Drivers                                       []gateway.Driver
	Merchant, Sandbox, MailServer                 string
	LocalWebhooks                                 bool
}

func newStarter(merchant, sandboxURL string) starter {
	secret := make([]byte, 32)
	_, _ = rand.Read(secret) // never fails
	return starter{
		Key: access.NewKeySecret(), WebhookSecret: "whsec_" + base64.StdEncoding.EncodeToString(secret),
		EncryptionKey: ids.Random(52), Merchant: merchant, Sandbox: sandboxURL, Drivers: app.Drivers,
	}
}

func (s starter) render() ([]byte, error) {
	var text bytes.Buffer
	err := template.Must(template.New("").Parse(settingsTemplate)).Execute(&text, s)
	return text.Bytes(), err
}

// WriteSettings writes a first settings file. It never overwrites one.
func WriteSettings(path string) error {
	text, err := newStarter("Mi tienda", "http://127.0.0.1:8090").render()
	if err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return fmt.Errorf("%s already exists, and was left as it is", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}

// starterURL is where the settings that init writes serve.
const starterURL = "http://127.0.0.1:8080"

// PanelURLs completes the URLs given for the simulators' panels with those of the accounts that init writes.
func PanelURLs(given map[sandbox.Gateway]string) map[sandbox.Gateway]string {
	urls := samplePanelURLs(starterURL)
	maps.Copy(urls, given)
	return urls
}

func samplePanelURLs(recaudoURL string) map[sandbox.Gateway]string {
	urls := map[sandbox.Gateway]string{}
	for _, driver := range app.Drivers {
		if driver.Sample.NotifiedFromPanel {
			urls[sandbox.Gateway(driver.Names[0])] = recaudoURL + "/notify/" + string(driver.Sample.ID)
		}
	}
	return urls
}
