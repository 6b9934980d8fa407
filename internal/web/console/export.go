package console

import (
	"bufio"
	"cmp"
	"io"
	"net/http"

	"github.com/recaudo/recaudo/internal/payment"
	"github.com/recaudo/recaudo/internal/web/page"
)

func (c *console) exportForm(v *visit) (page.Response, error) { return v.show("export.html", nil), nil }

func (c *console) export(v *visit) (page.Response, error) {
	options, err := v.period()
	if err != nil {
		return c.refuse(v, err).show("export.html", nil), nil
	}
	account := payment.AccountID(v.Value("account"))
	if account != "" && !v.Caller.Sees(account) {
		return page.Response{}, payment.NotFound("account")
	}
	return c.sendCSV(v, "recaudo.csv", func(out io.Writer) error { return c.Reports.Export(v.r.Context(), v.Caller, out, account, options) })
}

func (c *console) sendCSV(v *visit, name string, write func(io.Writer) error) (page.Response, error) {
	v.w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	v.w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	out := bufio.NewWriter(v.w)
	if err := cmp.Or(write(out), out.Flush()); err != nil {
		// Breaking the connection is the only way left to say that the file is not whole.
		c.log.ErrorContext(v.r.Context(), "an export broke off", "error", err)
		panic(http.ErrAbortHandler)
	}
	return page.Response{}, nil
}
