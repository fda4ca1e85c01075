package table

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/xlsx"
)

// previewRows are looked at to judge a sheet, with room for titles and blank rows.
const previewRows = 4 * fewestSampleRows

// A workbook is an open file of Excel's, with what is wanted of it.
type workbook struct {
	*xlsx.Book
	opts Options
}

func readWorkbook(ctx context.Context, file *io.SectionReader, opts Options) (*Frame, error) {
	limits := xlsx.Limits{Unpacked: opts.Limits.unpackedBytes(), Text: opts.Limits.lineBytes()}
	book, err := xlsx.Open(cancellableAt{ctx, file}, file.Size(), limits)
	if err != nil {
		return nil, workbookError(err, opts.Limits)
	}
	w := workbook{book, opts}
	chosen, err := w.chooseSheet()
	if err != nil {
		return nil, err
	}
	frame, err := w.read(ctx, chosen)
	switch guessed := len(w.Sheets) > 1 && opts.Sheet == ""; {
	case !guessed:
	case err != nil:
		err = message.New("sheet %q (%v chooses among %s): %w", chosen.Name, message.Sheet, message.Listed(w.sheetNames()), err)
	default:
		frame.Notes = append(frame.Notes, message.New("read sheet %q; %v chooses among %s", chosen.Name, message.Sheet, message.Listed(w.sheetNames())))
	}
	return frame, err
}

type cancellableAt struct {
	ctx context.Context
	r   io.ReaderAt
}

func (c cancellableAt) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.ReadAt(p, offset)
}

func workbookError(err error, limits Limits) error {
	switch {
	case errors.Is(err, xlsx.ErrTooLarge):
		return limits.tooLarge()
	case errors.Is(err, xlsx.ErrLongText):
		return message.New("a cell is longer than %d MiB: raise %v", limits.LineMiB, message.MaxLineMiB)
	}
	return damaged("workbook", err)
}

func (w workbook) read(ctx context.Context, chosen xlsx.Sheet) (*Frame, error) {
	survey, err := w.Survey(chosen)
	if err != nil {
		return nil, workbookError(err, w.opts.Limits)
	}
	from := origin{unit: "row", typed: true, packed: true, epoch: w.Epoch()}
	if w.opts.Range == nil {
		from.countRows = func() (int, error) { return survey.Rows, nil }
	}
	if w.opts.Range == nil && survey.Rows-w.opts.Skip-sampleRows > w.opts.Limits.Rows {
		return nil, w.opts.Limits.tooManyRows()
	}
	s, err := w.open(chosen, survey)
	if err != nil {
		return nil, err
	}
	defer s.rows.Close()
	frame, err := readRows(ctx, s, from, w.opts)
	if err == nil && s.hidden > 0 {
		frame.Notes = append(frame.Notes, message.New("the sheet has %s, which were read like the others", message.Plural(s.hidden, "hidden row")))
	}
	return frame, err
}

func (w workbook) sheetNames() []string {
	return lists.Map(w.Sheets, func(sheet xlsx.Sheet) string { return sheet.Name })
}

// chooseSheet defaults to the first visible sheet with a table of numbers, and
// failing that to the first with a column of them.
func (w workbook) chooseSheet() (xlsx.Sheet, error) {
	if len(w.Sheets) == 0 {
		return xlsx.Sheet{}, errors.New("no data: the workbook has no sheets")
	}
	if w.opts.Sheet != "" {
		i, err := findName("sheet", w.sheetNames(), w.opts.Sheet)
		if err != nil {
			return xlsx.Sheet{}, message.New("%v: %w", message.Sheet, err)
		}
		return w.Sheets[i], nil
	}
	best, bestFit := w.Sheets[0], noNumbers
	for _, sheet := range w.Sheets {
		if sheet.Hidden || len(w.Sheets) == 1 {
			continue
		}
		fit, err := w.judge(sheet)
		if err != nil { // a damaged sheet must not make another pass for the first
			return sheet, fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		if fit == holdsTable {
			return sheet, nil
		}
		if fit > bestFit {
			best, bestFit = sheet, fit
		}
	}
	return best, nil
}

// A sheetFit says how much a sheet looks like the data.
type sheetFit int

const (
	noNumbers sheetFit = iota
	someNumbers
	holdsTable
)

// judge looks at the first rows. In the long layout, one column of numbers is a
// table, and the header tells it from a cover sheet or a pivot table.
func (w workbook) judge(sheet xlsx.Sheet) (fit sheetFit, err error) {
	s, err := w.open(sheet, xlsx.Survey{})
	if err != nil {
		return fit, err
	}
	defer s.rows.Close()
	source, wide, narrow := cropped(s, w.opts.Range), 0, 0
	for range previewRows {
		r, err := source.next()
		if err != nil {
			return fit, err
		}
		if r == nil {
			break
		}
		if w.opts.Long.isHeader(r) {
			return holdsTable, nil
		}
		numbers := len(slices.DeleteFunc(r.cells, func(cell []byte) bool { return !isNumber(cell) }))
		wide, narrow = wide+min(numbers/2, 1), narrow+min(numbers, 1)
	}
	switch {
	case wide > 1 && w.opts.Long == nil:
		return holdsTable, nil
	case narrow > 1:
		return someNumbers, nil
	}
	return noNumbers, nil
}

// isHeader says whether a row has every one of the three columns that is given by name. l may be nil.
func (l *Long) isHeader(r *row) bool {
	if l == nil {
		return false
	}
	found := 0
	for _, ref := range []string{l.Row, l.Name, l.Value} {
		if slices.ContainsFunc(r.cells, func(cell []byte) bool { return !isNumber(cell) && fold(string(cell)) == fold(ref) }) {
			found++
		} else if _, err := strconv.Atoi(ref); err != nil {
			return false
		}
	}
	return found > 0
}

// A sheet is a rowSource. It gives one blank row for each run of them.
type sheet struct {
	rows   *xlsx.Rows
	opts   Options
	row    row
	ahead  *xlsx.Row
	hidden int
}

func (w workbook) open(chosen xlsx.Sheet, survey xlsx.Survey) (*sheet, error) {
	rows, err := w.Rows(chosen, survey)
	if err != nil {
		return nil, workbookError(err, w.opts.Limits)
	}
	return &sheet{rows: rows, opts: w.opts}, nil
}

func (s *sheet) next() (*row, error) {
	for s.ahead == nil || len(s.ahead.Cells) == 0 || s.ahead.Number <= s.opts.Skip {
		var err error
		if s.ahead, err = s.rows.Next(); err != nil {
			return nil, workbookError(err, s.opts.Limits)
		}
		if s.ahead == nil {
			return nil, nil
		}
	}
	stored, r := s.ahead, &s.row
	skipped := stored.Number > r.line+1
	*r = row{line: stored.Number, cells: r.cells[:0], marks: r.marks[:0]}
	if skipped {
		r.line--
		return r, nil
	}
	if s.ahead = nil; stored.Hidden && (s.opts.Range == nil || stored.Number >= s.opts.Range.Top && stored.Number <= s.opts.Range.Bottom) {
		s.hidden++
	}
	for _, cell := range stored.Cells {
		r.cells = append(r.cells, trim(cell.Text))
		r.marks = append(r.marks, cellMarks{stored: cell.IsNumber, fromAbove: cell.FromAbove, underLeft: cell.UnderLeft})
	}
	r.span = stored.Span
	r.hashed = r.filled() == 1 && bytes.HasPrefix(r.firstFilled(), []byte("#")) && !isSpreadsheetError(r.firstFilled())
	if len(r.cells) > s.opts.Limits.Columns && s.opts.Range == nil {
		return nil, s.opts.Limits.tooManyColumns()
	}
	return r, nil
}
