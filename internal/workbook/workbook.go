// Package workbook opens a statement in whatever form it was saved. It is apart from package statement so that a
// program which reads only CSV need not build a spreadsheet library.
package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"iter"
	"math/big"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/recaudo/recaudo/statement"
)

const (
	// maxUnpacked is for the sheets and their texts, which go to temporary files when they are above maxInMemory.
	maxUnpacked = 256 << 20
	// maxInMemory is also for all the other parts together.
	maxInMemory = 8 << 20
	maxParts    = 1000
)

const saveAgain = "import the CSV as it was downloaded, or save the file as .xlsx or CSV"

func badFormat(format string, args ...any) error {
	return &statement.Error{Cause: statement.BadFormat, Message: fmt.Sprintf(format, args...)}
}

// Open goes by a file's contents, and not by its name. Of a workbook it takes the sheet that fits, or else the
// first. closeFile must be called unless there is an error.
func Open(name string, data []byte, fits func(statement.File) bool) (_ statement.File, closeFile func(), err error) {
	switch {
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return statement.File{}, nil, badFormat("this is an old Excel file (.xls), such as PayU's ledger, or a workbook with a password")
	case bytes.HasPrefix(data, []byte("%PDF")):
		return statement.File{}, nil, badFormat("this is a PDF")
	case !bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return statement.CSV(name, data), func() {}, nil
	}
	defer refuseOnPanic(&err)
	if err := checkSize(data); err != nil {
		return statement.File{}, nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxInMemory})
	if err != nil {
		return statement.File{}, nil, badFormat("the workbook is damaged; %s", saveAgain)
	}
	closeFile = func() { _ = book.Close() } // it only removes temporary files
	file, err := chooseSheet(book, name, fits)
	if err != nil {
		closeFile()
	}
	return file, closeFile, err
}

func chooseSheet(book *excelize.File, name string, fits func(statement.File) bool) (_ statement.File, err error) {
	defer refuseOnPanic(&err)
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return statement.File{}, badFormat("the workbook has no sheet; %s", saveAgain)
	}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		return statement.File{}, badFormat("the workbook counts its dates from 1904; save it as CSV")
	}
	var fitting []string
	for _, sheet := range sheets {
		if fits(statement.File{Name: name, Records: records(book, sheet)}) {
			fitting = append(fitting, sheet)
		}
	}
	if len(fitting) > 1 {
		return statement.File{}, badFormat("the sheets %.40q and %.40q both hold a report; save each as a file of its own", fitting[0], fitting[1])
	}
	return statement.File{Name: name, Records: records(book, append(fitting, sheets[0])[0])}, nil
}

// checkSize believes the sizes that the archive states, since unpacking fails beyond them.
func checkSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return badFormat("the workbook is damaged or cut short; %s", saveAgain)
	}
	var sheets, inMemory uint64
	var isWorkbook bool
	for _, part := range archive.File {
		name, size := strings.ToLower(part.Name), min(part.UncompressedSize64, maxUnpacked+1)
		isWorkbook = isWorkbook || strings.HasPrefix(name, "xl/workbook.xml")
		if goesToDisk := strings.HasPrefix(name, "xl/worksheets/sheet") || name == "xl/sharedstrings.xml"; goesToDisk && size > maxInMemory {
			sheets += size
		} else {
			inMemory += size
		}
	}
	switch {
	case !isWorkbook:
		return badFormat("this is a ZIP archive or another program's document, and no .xlsx workbook; unpack it, or %s", saveAgain)
	case sheets+inMemory > maxUnpacked || inMemory > 3*maxInMemory || len(archive.File) > maxParts:
		return badFormat("the workbook unpacks to more than is allowed; import a shorter period, or the CSV")
	}
	return nil
}

// refuseOnPanic is for the library, which trusts a workbook's indexes.
func refuseOnPanic(err *error) {
	if recover() != nil {
		*err = badFormat("the workbook is damaged; %s", saveAgain)
	}
}

func records(book *excelize.File, sheet string) iter.Seq2[statement.Record, error] {
	return func(yield func(statement.Record, error) bool) {
		rows, err := book.Rows(sheet)
		if err != nil {
			yield(statement.Record{}, badFormat("the sheet %.40q cannot be read; %s", sheet, saveAgain))
			return
		}
		defer rows.Close()
		for line := 1; ; line++ {
			cells, isRow, err := nextRow(rows)
			if !isRow && err == nil || !yield(statement.Record{Line: line, Cells: cells}, err) || err != nil {
				return
			}
		}
	}
}

func nextRow(rows *excelize.Rows) (cells []string, isRow bool, err error) {
	defer refuseOnPanic(&err)
	if isRow = rows.Next(); isRow {
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
	}
	if err != nil || rows.Error() != nil {
		return nil, false, badFormat("the workbook is damaged; %s", saveAgain)
	}
	for i, cell := range cells {
		cells[i] = asShown(cell)
	}
	return cells, isRow, nil
}

// binaryNoise is a fraction as a workbook stores it: 0.07 is 7.0000000000000007E-2.
var binaryNoise = regexp.MustCompile(`^-?\d{1,13}\.\d{5,20}$|^-?\d(?:\.\d{1,20})?E-\d{1,2}$`)

// asShown rounds to the 15 digits that a spreadsheet shows, and to no more than a date's milliseconds need.
func asShown(cell string) string {
	if !strings.ContainsAny(cell, ".E") || !binaryNoise.MatchString(cell) {
		return cell
	}
	value, _ := new(big.Rat).SetString(cell) // it is a number
	whole := len(strings.TrimPrefix(value.FloatString(0), "-"))
	shown := strings.TrimRight(value.FloatString(min(9, 15-whole)), "0")
	return strings.TrimSuffix(shown, ".")
}
