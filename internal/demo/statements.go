package demo

import (
	"bytes"
	"context"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/recaudo/recaudo/sandbox"
)

// statementsUpTo leaves the last days' sales in no statement, as a real shop has them.
const statementsUpTo = 2

var (
	seededReference = regexp.MustCompile(`W-2\d{3}`)
	writtenDay      = regexp.MustCompile(`\b20\d\d-\d\d-\d\d`)
)

// importStatements takes how many days ago each reference was sold.
func (d *Demo) importStatements(ctx context.Context, daysAgo map[string]int) error {
	for _, seeded := range offers[:2] {
		name, file, err := d.Sandbox.Statement(sandbox.Gateway(strings.ToLower(seeded.Gateway)), string(seeded.Price.Currency()))
		if err != nil {
			return err
		}
		path := "/v1/accounts/" + seeded.Account + "/statements?name=" + url.QueryEscape(name)
		if err := d.shop.post(ctx, path, backdated(file, daysAgo), new(any)); err != nil {
			return err
		}
	}
	return nil
}

// backdated moves each row to the day of its sale, since the simulators keep real time.
func backdated(file []byte, daysAgo map[string]int) (moved []byte) {
	for line := range bytes.Lines(file) {
		days := daysAgo[string(seededReference.Find(line))]
		moved = append(moved, writtenDay.ReplaceAllFunc(line, func(written []byte) []byte {
			day, _ := time.Parse(time.DateOnly, string(written)) // the simulator wrote it
			return day.AddDate(0, 0, -days).AppendFormat(nil, time.DateOnly)
		})...)
	}
	return moved
}
