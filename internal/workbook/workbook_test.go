package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/recaudo/recaudo/money"
	"github.com/recaudo/recaudo/statement"
)

// book has a cover sheet, and then the rows.
func book(t testing.TB, rows ...[]any) []byte {
	file := excelize.NewFile()
	_, err := file.NewSheet("Datos")
	err = errors.Join(err, file.SetCellValue("Sheet1", "A1", "Ventas"))
	for i, row := range rows {
		err = errors.Join(err, file.SetSheetRow("Datos", fmt.Sprint("B", i+3), &row))
	}
	saved, saveErr := file.WriteToBuffer()
	if err := errors.Join(err, saveErr); err != nil {
		t.Fatal(err)
	}
	return saved.Bytes()
}

func read(data []byte) (shown string, err error) {
	file, closeFile, err := Open("", data, func(sheet statement.File) bool {
		_, err := statement.Identify(sheet, statement.Plain())
		return err == nil
	})
	if err != nil {
		return "", err
	}
	defer closeFile()
	file.Currency = money.PEN
	_, err = statement.Plain().Read(file, func(m statement.Movement) error {
		shown += fmt.Sprintln(m.Line, m.At.Format(time.DateTime), m.Transaction, m.Amounts.Net())
		return nil
	})
	return shown, err
}

var (
	header = []any{"Fecha", "Tipo", "Transacción", "Bruto", "Comisión", "Neto"}
	sale   = []any{time.Date(2026, 4, 3, 16, 44, 0, 0, time.UTC), "venta", 120000000001, 100.1, "7.0000000000000007E-2", "100.03000000000002"}
)

func TestAWorkbooksDatesAndNumbersAreReadAsShown(t *testing.T) {
	if got, err := read(book(t, header, sale)); got != "4 2026-04-03 16:44:00 120000000001 100.03 PEN\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func archive(t *testing.T, part string, statedSize uint64) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	_, first := w.Create("xl/workbook.xml")
	_, second := w.CreateRaw(&zip.FileHeader{Name: part, Method: zip.Deflate, UncompressedSize64: statedSize})
	if err := errors.Join(first, second, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestWhatIsNoReadableWorkbookIsNamed(t *testing.T) {
	whole := book(t, header, sale)
	for data, want := range map[string]string{
		"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1": "old Excel file", "%PDF-1.7": "PDF", string(whole[:len(whole)/2]): "cut short",
		strings.ReplaceAll(string(whole), "xl/workbook.xml", "xl/workbook.bin"):                "no .xlsx workbook",
		string(archive(t, "xl/worksheets/sheet1.xml", maxUnpacked+1)):                          "unpacks to more",
		string(archive(t, "xl/styles.xml", 4*maxInMemory)):                                     "unpacks to more",
		string(book(t, header, []any{"2026-04-03", "venta", "1.23456789012346E+17", 1, 0, 1})): "line 4: transaction",
	} {
		if _, err := read([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzSheet changes the sheet and not the archive, whose checksums would refuse nearly every change.
func FuzzSheet(f *testing.F) {
	whole := book(f, header, sale)
	parts, err := zip.NewReader(bytes.NewReader(whole), int64(len(whole)))
	if err != nil {
		f.Fatal(err)
	}
	const sheet = "xl/worksheets/sheet2.xml"
	seed, err := fs.ReadFile(parts, sheet)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, xml []byte) {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		for _, part := range parts.File {
			if part.Name != sheet {
				_ = w.Copy(part) // a buffer never fails
			}
		}
		changed, _ := w.Create(sheet)
		_, _ = changed.Write(xml)
		_ = w.Close()
		_, err := read(out.Bytes())
		if _, isOurs := errors.AsType[*statement.Error](err); err != nil && !isOurs {
			t.Error(err)
		}
	})
}
