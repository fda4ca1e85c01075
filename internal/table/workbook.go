package table

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const (
	sheetBytesInMemory = 16 << 20             // excelize's default; it unpacks a larger sheet to a temporary file
	previewRows        = 4 * fewestSampleRows // looked at to judge a sheet, with room for titles and blank rows
	excelDaysEnd       = 3e6                  // just past Excel's last day number, in the year 9999
)

func readWorkbook(ctx context.Context, file *io.SectionReader, opts Options) (*Frame, error) {
	if err := checkArchive(file, opts.Limits); err != nil {
		return nil, err
	}
	limit := opts.Limits.unpackedBytes()
	book, err := excelize.OpenReader(file, excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: min(limit, sheetBytesInMemory)})
	if err != nil {
		return nil, damaged("workbook", err)
	}
	defer func() { _ = book.Close() }() // it was only read
	name, err := chooseSheet(book, opts.Sheet)
	if err != nil {
		return nil, err
	}
	s, err := openSheet(book, name, opts)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.rows.Close() }()
	frame, err := readRows(ctx, s, origin{unit: "row", typed: true}, opts)
	if err != nil {
		if sheets := book.GetSheetList(); len(sheets) > 1 && opts.Sheet == "" {
			return nil, fmt.Errorf("sheet %q (the option Sheet chooses among %s): %w", name, listed(sheets), err)
		}
		return nil, err
	}
	if sheets := book.GetSheetList(); len(sheets) > 1 && opts.Sheet == "" {
		frame.Notes = append(frame.Notes, fmt.Sprintf("read sheet %q; the option Sheet chooses among %s", name, listed(sheets)))
	}
	if s.hidden > 0 {
		frame.Notes = append(frame.Notes, fmt.Sprintf("the sheet has %s, which were read like the others", plural(s.hidden, "hidden row")))
	}
	return frame, nil
}

// checkArchive trusts the stated sizes, as archive/zip fails on an entry that exceeds its own.
func checkArchive(file *io.SectionReader, limits Limits) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return damaged("workbook", err)
	}
	room := uint64(limits.unpackedBytes())
	for _, entry := range archive.File {
		if entry.UncompressedSize64 > room {
			return limits.tooLarge()
		}
		room -= entry.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(entry *zip.File) bool { return strings.HasSuffix(strings.ToLower(entry.Name), "workbook.xml") }) {
		return errors.New("this is a zip archive but not an xlsx workbook: unpack it, or save the table as CSV or xlsx")
	}
	// The library passes over a failed checksum, and would return the rows up to the damage.
	for _, entry := range archive.File {
		content, err := entry.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		if err != nil {
			return damaged("workbook", err)
		}
	}
	return nil
}

// chooseSheet defaults to the first visible sheet with a table of numbers.
func chooseSheet(book *excelize.File, wanted string) (string, error) {
	names := book.GetSheetList()
	if len(names) == 0 {
		return "", errors.New("no data: the workbook has no sheets")
	}
	if wanted != "" {
		i, err := findName("sheet", names, wanted)
		if err != nil {
			return "", fmt.Errorf("the option Sheet: %w", err)
		}
		return names[i], nil
	}
	for _, name := range names {
		if visible, err := book.GetSheetVisible(name); err != nil || !visible {
			continue
		}
		numeric := 0
		for _, cells := range firstRows(book, name, true) {
			if len(slices.DeleteFunc(cells, func(cell string) bool { return !isNumber([]byte(cell)) })) > 1 {
				numeric++
			}
		}
		if numeric > 1 {
			return name, nil
		}
	}
	return names[0], nil
}

// firstRows returns what it can; errors come out when the sheet is read in full.
func firstRows(book *excelize.File, sheet string, raw bool) (cells [][]string) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil
	}
	defer func() { _ = rows.Close() }()
	for len(cells) < previewRows && rows.Next() {
		values, _ := rows.Columns(excelize.Options{RawCellValue: raw})
		cells = append(cells, values)
	}
	return cells
}

// A sheet yields the stored values, not the rounded ones on display.
type sheet struct {
	book     *excelize.File
	name     string
	rows     *excelize.Rows
	opts     Options
	dates    map[int]bool // by column
	logicals map[int]bool
	from1904 bool
	row      row
	hidden   int
}

func openSheet(book *excelize.File, name string, opts Options) (*sheet, error) {
	s := &sheet{book: book, name: name, opts: opts, dates: map[int]bool{}, logicals: map[int]bool{}}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		s.from1904 = *properties.Date1904
	}
	// Only its display tells a date from a number. A column goes by its majority, as a title may hold a date.
	stored, dates, logicals := firstRows(book, name, true), map[int]int{}, map[int]int{}
	for i, shown := range firstRows(book, name, false) {
		for j, cell := range shown {
			if i >= len(stored) || j >= len(stored[i]) || !isNumber([]byte(stored[i][j])) {
				continue
			}
			switch {
			case cell == "TRUE" || cell == "FALSE":
				logicals[j]++
			case !isNumber([]byte(cell)) && datePattern().MatchString(cell):
				dates[j]++
			default:
				dates[j]--
				logicals[j]--
			}
			s.dates[j], s.logicals[j] = dates[j] > 0, logicals[j] > 0
		}
	}
	var err error
	if s.rows, err = book.Rows(name); err != nil {
		return nil, damaged("workbook", err)
	}
	return s, nil
}

func (s *sheet) next() (*row, error) {
	for s.rows.Next() {
		hidden := s.rows.GetRowOpts().Hidden
		cells, err := s.rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged("workbook", err)
		}
		if s.row.line++; s.row.line <= s.opts.Skip {
			continue
		}
		if len(cells) > s.opts.Limits.Columns {
			return nil, s.opts.Limits.tooManyColumns()
		}
		if hidden && len(cells) > 0 {
			s.hidden++
		}
		s.row.cells = s.row.cells[:0]
		for j, cell := range cells {
			s.row.cells = append(s.row.cells, s.cell(j, trim([]byte(cell))))
		}
		s.row.hashed = s.row.filled() == 1 && bytes.HasPrefix(s.row.cells[0], []byte("#"))
		return &s.row, nil
	}
	if err := s.rows.Error(); err != nil {
		return nil, damaged("workbook", err)
	}
	return nil, nil
}

func (s *sheet) cell(column int, stored []byte) []byte {
	value, hasPoint, ok := parsePlain(stored)
	switch {
	case !ok:
	case s.logicals[column] && (value == 0 || value == 1):
		return fmt.Append(nil, value == 1)
	case s.dates[column] && value < excelDaysEnd:
		if date, err := excelize.ExcelDateToTime(value, s.from1904); err == nil {
			return []byte(dateText(date))
		}
	case hasPoint && s.opts.Decimal == ',' && !s.holdsText(column): // Options.Decimal is for the cells that hold text
		return bytes.Replace(stored, []byte("."), []byte(","), 1)
	}
	return stored
}

func (s *sheet) holdsText(column int) bool {
	address, _ := excelize.CoordinatesToCellName(column+1, s.row.line) // a bad one fails below
	kind, err := s.book.GetCellType(s.name, address)
	return err == nil && (kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString)
}

func dateText(date time.Time) string {
	return strings.TrimSuffix(date.UTC().Format("2006-01-02 15:04:05.999999999"), " 00:00:00")
}
