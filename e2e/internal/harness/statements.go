package harness

import (
	"encoding/csv"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/recaudo/recaudo/internal/view"
	"github.com/recaudo/recaudo/internal/web/api"
	"github.com/recaudo/recaudo/sandbox"
)

// Upload sends a file as a statement.
func (c Client) Upload(account, name, file string) Response {
	c.T.Helper()
	return c.Post("/v1/accounts/"+account+"/statements?name="+url.QueryEscape(name), file)
}

// Import is Upload for a file that must be taken.
func (c Client) Import(account, name, file string) api.Statement {
	c.T.Helper()
	return Decode[api.Statement](c.T, []byte(c.Upload(account, name, file).Is(http.StatusCreated).Body))
}

// StatementOf is the simulator's statement for an account that is named after its gateway.
func (w *World) StatementOf(account string) (name, file string) {
	w.T.Helper()
	gateway, _, _ := strings.Cut(account, "-")
	name, data, err := w.Sandbox.Statement(sandbox.Gateway(gateway), Order(account)["currency"].(string))
	Must(w.T, err)
	return name, string(data)
}

// DifferencesOf lists a statement's as "kind reference".
func DifferencesOf(s api.Statement) []string {
	return view.Each(s.Differences, func(d api.Difference) string { return string(d.Kind) + " " + d.Reference })
}

// SumsOf adds up a column of the accountant's CSV for each type of movement, in minor units. "all" has them together.
func (o Operator) SumsOf(account, column string) map[string]int64 {
	o.T.Helper()
	file := o.Open("/books.csv?from=2010-01-01&to=2090-01-01&account=" + account).Is(http.StatusOK).Body
	rows, err := csv.NewReader(strings.NewReader(file)).ReadAll()
	Must(o.T, err)
	sums := map[string]int64{}
	for _, row := range rows[1:] {
		minor, err := strconv.ParseInt(strings.Replace(row[slices.Index(rows[0], column)], ".", "", 1), 10, 64)
		Must(o.T, err)
		sums[row[1]] += minor
		sums["all"] += minor
	}
	return sums
}
