package rehearse

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/recaudo/recaudo/internal/gateway"
	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/view"
)

const reportFormat = 1

// Report is what a merchant can send to the maintainers. It has no secret, card or buyer's data.
type Report struct {
	Format  int       `json:"format"`
	Version string    `json:"recaudo"`
	EndedAt time.Time `json:"ended_at"`
	// Simulated is set if the account has a private base_url, so that the report says nothing of the real gateway.
	Simulated bool `json:"simulated"`
	// Settings are those that shape the gateway's messages.
	Settings gateway.Settings `json:"settings"`
	Steps    []Step           `json:"steps"`
	// Check has the calls that tried the credentials.
	Check  []Call  `json:"check"`
	Scenes []Scene `json:"scenes"`
	Points []Point `json:"points"`
}

// Scene is one payment, with what the gateway said of it and what the service made of that.
type Scene struct {
	// Name is sale, refund, decline or pending. The refund's payment is the sale's.
	Name           string         `json:"name"`
	Reference      string         `json:"gateway_reference"`
	Amount         string         `json:"amount"`
	Currency       string         `json:"currency"`
	Tax            *view.Tax      `json:"tax"`
	Status         payment.Status `json:"status"`
	Review         []payment.Flag `json:"review"`
	AmountRefunded string         `json:"amount_refunded"`
	Notifications  []Notification `json:"notifications"`
	Calls          []Call         `json:"calls"`
}

// Notification has a form or JSON as its body.
type Notification struct {
	// Trust is signed, unsigned or refused.
	Trust string `json:"trust"`
	Cause string `json:"cause,omitempty"`
	Query string `json:"query,omitempty"`
	Body  string `json:"body"`
}

// Call is a request to the gateway and its answer.
type Call struct {
	Method  string          `json:"method"`
	Path    string          `json:"path"`
	Query   string          `json:"query,omitempty"`
	Request json.RawMessage `json:"request"`
	Status  int             `json:"status"`
	Answer  json.RawMessage `json:"answer"`
}

// Point is an unconfirmed point, and what trying it showed.
type Point struct {
	ID        string          `json:"id"`
	Statement string          `json:"statement"`
	Verdict   gateway.Verdict `json:"verdict"`
	Calls     []Call          `json:"calls"`
}

func (r *rehearsal) scrubber() Scrubber { return NewScrubber(r.account.Rehearsal.Public, r.hide) }

func (r *rehearsal) scrubCalls(calls []call) []Call {
	s := r.scrubber()
	return view.Each(calls, func(c call) Call {
		return Call{c.method, r.hide(c.path), s.Form(c.query), s.JSON(c.request), c.status, s.JSON(c.answer)}
	})
}

func (r *rehearsal) scrubNotification(n notification) Notification {
	s := r.scrubber()
	body := s.Form(n.Body)
	if json.Valid([]byte(n.Body)) {
		body = string(s.JSON([]byte(n.Body)))
	}
	return Notification{string(n.trust), n.Cause, s.Form(n.Query), body}
}

// keep adds a scene to the report.
func (r *rehearsal) keep(s *scene) {
	p := s.payment
	r.report.Scenes = append(r.report.Scenes, Scene{
		Name: s.name, Reference: cmp.Or(s.subject().GatewayReference, p.GatewayReference), Amount: p.Amount, Currency: p.Currency, Tax: p.Tax,
		Status: p.Status, Review: p.Review, AmountRefunded: p.AmountRefunded,
		Notifications: view.Each(s.notifications, r.scrubNotification), Calls: r.scrubCalls(s.calls),
	})
}

// createReportFile comes before the first payment, so that a bad name wastes none. It overwrites nothing.
func (r *rehearsal) createReportFile() (*os.File, error) {
	create := func(name string) (*os.File, error) {
		return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	}
	usual := fmt.Sprintf("rehearsal-%s-%s.json", r.account.ID, time.Now().Format("20060102-150405"))
	file, err := create(cmp.Or(r.options.ReportFile, usual))
	if err != nil && r.options.ReportFile == "" {
		// The service's own user can seldom write where the command is typed.
		file, err = create(filepath.Join(os.TempDir(), usual))
	}
	if err != nil {
		return nil, errors.New(r.say("refuse.no_report", err))
	}
	return file, nil
}

func (r *rehearsal) writeReport(file *os.File) error {
	report := r.report
	report.Format = reportFormat
	report.Version = r.options.Version
	report.EndedAt = time.Now().UTC().Truncate(time.Second)
	report.Simulated = r.isSimulated()
	report.Steps = r.steps
	report.Settings = gateway.Settings{"gateway": r.account.Gateway, "mode": string(r.account.Mode), "proof": string(r.account.Proof)}
	for _, field := range r.account.Driver.Fields {
		if value := r.account.Shown[field.Name]; value != "" {
			report.Settings[field.Name] = r.hide(value)
		}
	}
	encoder := json.NewEncoder(file)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return errors.Join(encoder.Encode(report), file.Close())
}
