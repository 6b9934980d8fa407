package pages

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	. "github.com/recaudo/recaudo/e2e/internal/harness"
	"github.com/recaudo/recaudo/internal/store/storetest"
	"github.com/recaudo/recaudo/sandbox"
)

func upload(b Browser, account, name, content string) {
	path := filepath.Join(b.T.TempDir(), name)
	Must(b.T, os.WriteFile(path, []byte(content), 0o600))
	b.See("#import")
	b.Value(`document.querySelector("[name=account]").value = "` + account + `"`)
	b.Do(chromedp.SetUploadFiles("[name=file]", []string{path}))
	b.Click("#import")
}

func TestChromiumImportsAStatementRecordsItsRefundAndUndoesIt(t *testing.T) {
	b := NewBrowser(t)
	w := NewWorld(t, storetest.SQLite(t), Options{})
	p := w.Paid(w.Create("wompi"))
	w.Act(p, sandbox.KindCharge, sandbox.ActionRefund, 20_000_00)
	name, file := w.StatementOf("wompi")
	fields := strings.Split(strings.Split(file, "\n")[1], ",")
	file += "9-9-9," + fields[1] + ",<b>mostrador</b>,10000,COP,NEQUI,300,57,0,0,0,0,9643,,\n"

	b.Visit(w.URL + "/console/statements")
	b.Fill("[name=key]", ShopKey)
	b.Click("#login")
	upload(b, "wompi", name, strings.Replace(file, "9-9-9", "1.2E+11", 1))
	Response{T: t, Body: b.Text("#remedy")}.Has("4", "1.2E+11")
	b.Look("console-statement-refused")
	upload(b, "wompi", name, file)
	b.See("#done")
	statement := b.Value("location.href")
	b.Click("#outside summary")
	Response{T: t, Body: b.Text("#outside")}.Has("<b>mostrador</b>")
	b.Look("console-statement")

	w.Await(p, "paid statement_mismatch")
	b.Click("#books")
	sum := func(name string) string { return strings.Map(digitsOnly, b.Text(`[data-sum="`+name+`"]`)) }
	Equal(t, []string{sum("sold"), sum("outside"), sum("refunded"), sum("fee"), sum("fee_tax"), sum("retefuente"), sum("net"), sum("paid_out"), sum("to_come")},
		[]string{"75000", "10000", "20000", "314350", "59726", "975", "5001514", "5001514", "0"})
	b.Look("console-books")
	b.Click("#differences a")
	b.See("#settlement")
	b.Look("console-payment-statement")
	b.Click(".resolve")
	b.See("[name=outcome]")
	b.Value(`document.querySelector("[name=outcome]").value = "succeeded"`)
	b.Fill("[name=note]", "Lo hice en el panel")
	b.Look("console-resolve-statement")
	b.Click("#confirm")
	b.See("#refunded")
	w.Expect(p, "partially_refunded")

	b.Visit(statement)
	b.Click("#undo")
	b.Click("#confirm")
	b.See("#import")
	Equal(t, w.Expect(p, "partially_refunded").Settlement == nil, true)
}

func digitsOnly(r rune) rune {
	if r < '0' || r > '9' {
		return -1
	}
	return r
}

func TestAnUploadNeedsTheSessionsToken(t *testing.T) {
	w := OnSQLite(t, Options{})
	const form = "--x\r\nContent-Disposition: form-data; name=account\r\n\r\npayu\r\n" +
		"--x\r\nContent-Disposition: form-data; name=file; filename=a.csv\r\n\r\ndate,type,gross,net\r\n--x--\r\n"
	for cookie, status := range map[string]int{"": http.StatusUnauthorized, w.SignIn(ShopKey).Cookie: http.StatusForbidden} {
		w.Post("/console/statements", form, "Cookie", cookie, "Content-Type", "multipart/form-data; boundary=x").Is(status)
	}
	w.Get("/v1/statements").Lacks("stm_")
}
