package statement_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

const clean = `fecha,tipo,transaccion,referencia,bruto,comisión,retefuente,neto
2026-04-03 16:44,venta,120000000001,Piña 1,117729.00,3166.63,1765.93,112796.44
2026-04-25 09:05,reembolso,120000000001,Piña 1,-1000.00,0.00,,-1000.00
`

const cleanResult = `sale 2026-04-03 16:44 120000000001 Piña 1 117729.00 112796.44
refund 2026-04-25 09:05 120000000001 Piña 1 -1000.00 -1000.00
`

func read(text string) (string, error) {
	file := statement.CSV("", []byte(text))
	file.Currency = money.COP
	var shown strings.Builder
	_, err := statement.Plain().Read(file, func(m statement.Movement) error {
		fmt.Fprintln(&shown, m.Kind, m.At.Format("2006-01-02 15:04"), m.Transaction, m.Reference, m.Amounts.Of(statement.Gross).Decimal(), m.Amounts.Net().Decimal())
		return nil
	})
	return shown.String(), err
}

func with(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func TestAFileGivesTheSameResultHoweverItWasSaved(t *testing.T) {
	spanish := with(",", ";", "117729.00", "$ 117.729", "112796.44", "112.796,44", ".", ",", "2026-04-03", "3/04/2026", "2026-04-25", "25/04/2026")
	windows, _ := charmap.Windows1252.NewEncoder().String(spanish)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(with(",", "\t"))
	misread, _ := charmap.Windows1252.NewDecoder().String(clean)
	lines := strings.SplitAfter(clean, "\n")
	for name, text := range map[string]string{
		"clean": clean, "Spanish": spanish, "Windows-1252": windows, "UTF-16": wide, "accents misread": misread,
		"mark and CRLF":   "\ufeff" + with("\n", "\r\n"),
		"exponents":       with("117729.00", "1.1772900E+05", "-1000.00", "-1.0E3"),
		"old Mac":         with("\n", "\r"),
		"English":         with("117729.00", `"117,729.00"`, "-1000.00", `"(1,000.00)"`, "2026-04-03 16:44", "4/3/26 4:44 PM", "2026-04-25 09:05", "4/25/26 9:05 AM"),
		"months by name":  with("2026-04-03 16:44", "3 de abril de 2026 4:44 p. m.", "2026-04-25", `25-Apr-26`),
		"serial dates":    with("2026-04-03 16:44", "46115.697222222", "2026-04-25 09:05", "46137.378472222"),
		"title and gaps":  "sep=,\nVentas de abril, mayo, junio\n,,,\n\n" + with("\n", "\n,,,,,,,\n"),
		"case and spaces": with("fecha,tipo", " FECHA , Tipo", "comisión", "COMISION", "venta", "Venta", "120000000001", `="120000000001"`),
		"a total":         clean + "Total,,,,116729.00,3166.63,1765.93,111796.44\n",
		"pasted together": lines[0] + lines[1] + lines[0] + lines[2],
		"one column":      `"` + strings.ReplaceAll(strings.TrimSpace(clean), "\n", "\";;\n\"") + `";;`,
		"reordered": `neto,nota,retefuente,comision,bruto,referencia,transaccion,tipo,fecha
112796.44,"dos
líneas",1765.93,3166.63,117729,Piña 1,"120,000,000,001",sale,2026-04-03T16:44:10Z
-1000,"[{"a":"b","c":1}]",-,,-1000,Piña 1,120000000001.0,refund,2026/04/25 09:05
`,
	} {
		if got, err := read(text); got != cleanResult || err != nil {
			t.Errorf("%s: got %v and:\n%s", name, err, got)
		}
	}
}

func TestWhatIsAmbiguousOrSpoiledIsRefusedWithItsLine(t *testing.T) {
	const header = "date,type,gross,net\n"
	for text, want := range map[string]string{
		with("120000000001", "1.2E+11"):           "2 rounded_id",
		with(",", ";", "120000000001", "1,2E+11"): "2 rounded_id",
		with("2026-04-03", "03/04/2026"):          "2 ambiguous_date",
		with("2026-04-25", "2026-02-30"):          "3 bad_value",
		with("112796.44", "112796.45"):            "2 does_not_add_up",
		with("3166.63", "3166.635"):               "2 bad_value",
		with("3166.63", "n/a"):                    "2 bad_value",
		with("-1000.00", "1000.00"):               "3 bad_value",
		with("-1000.00", "-1E+03"):                "3 bad_value",
		with("venta", "vendido"):                  "2 bad_value",
		with("neto", "neto,Neto"):                 "1 bad_columns",
		with(",neto", ",total"):                   "1 bad_columns",
		with("112796.44", "112796.44,x"):          "2 bad_columns",
		with("\n", ","):                           "1 bad_format",
		clean[:len(clean)-20]:                     "3 bad_value",
		header + "2026-04-03,sale,65.000,65.000":  "2 ambiguous_number",
		header + "13/04/2026,sale,1,1\n04/13/2026,sale,1,1\n03/04/2026,sale,1,1": "4 ambiguous_date",
		"": "0 unknown_report", "name,price\ncafé,3\n": "0 unknown_report",
	} {
		_, err := read(text)
		refusal, _ := errors.AsType[*statement.Error](err)
		if refusal == nil || fmt.Sprint(refusal.Line, " ", refusal.Cause) != want {
			t.Errorf("got %#v, want %s, for:\n%s", err, want, text)
		}
	}
}

func TestStrayQuotesSwallowNoRows(t *testing.T) {
	got, err := read("reference,date,type,gross,net\n\"Big TV,2026-04-03,sale,1,1\nPC,2026-04-03,sale,2,2\nTV 32\",2026-04-03,sale,3,3\n")
	if strings.Count(got, "sale") != 3 || err != nil {
		t.Errorf("got %v and:\n%s", err, got)
	}
}

func TestAPeriodRunsFromItsFirstSalesMidnightToItsLastMovement(t *testing.T) {
	file := statement.CSV("", []byte(clean))
	file.Currency, file.Zone = money.COP, time.FixedZone("", -5*3600)
	period, err := statement.Plain().Read(file, func(statement.Movement) error { return nil })
	if got := fmt.Sprint(period.From.UTC(), period.Until.UTC()); got != "2026-04-03 05:00:00 +0000 UTC 2026-04-25 14:05:00 +0000 UTC" || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}
