package table

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/guess"
)

// The guesses about the layout rest on a sample of rows from the top of the file.
const (
	sampleRows       = 1000   // far more than any preamble, and cheap to hold
	sampleCells      = 50_000 // ends the sample early if rows are wide, to bound its memory
	fewestSampleRows = 50     // however wide the rows, so that data outnumbers titles
	sampleLines      = 16     // the sample's bytes are at most those of this many of the longest lines allowed
	sliceHeaderBytes = 24     // what a cell costs beside its text, on a 64-bit machine
)

const (
	worthCounting = 256 << 20 // bytes held, from which a second pass costs little beside the work to come
	rowsPerCheck  = 1024      // between two looks at the context and at the size so far
)

// An origin is what the columns need to know of their file.
type origin struct {
	unit         string // "line" or "row"
	delimiter    byte
	typed        bool // the format stores numbers as such
	packed       bool // its numbers count towards the limit on unpacked size
	pivoted      bool // from the long layout
	headed       bool
	rowNames     bool // the first column is known to hold them
	expectedRows int
	epoch        time.Time           // of a workbook's serial numbers
	countRows    func() (int, error) // of a packed file that can be read again

	partitions map[int]bool // the columns after which a table's folders are named
}

// A rowReader passes the rows of text or of a sheet to the columns.
type rowReader struct {
	*collector
	commentRule
	numeric []bool // by column, as far as the sample shows
	width   int
	named   int // columns that the table fills
	needed  int // cells that a row must have

	held           []*row // remarks and rows labelled as summaries, until more data follows
	blanks, spacer int
	spaced         int // rows of data with a blank row above them
	comments       tally
	hashedData     tally
	lastLine       int // of the data so far
}

// A tally counts rows of one kind, and knows the line of the first.
type tally struct{ count, first int }

func (t *tally) add(line int) {
	if t.count++; t.count == 1 {
		t.first = line
	}
}

// spacing sets apart each row that follows a blank one.
type spacing struct {
	source rowSource
	blank  bool
}

func (s *spacing) next() (*row, error) {
	r, err := s.source.next()
	if r != nil {
		r.apart, s.blank = s.blank, r.firstFilled() == nil
	}
	return r, err
}

func readRows(ctx context.Context, all rowSource, from origin, opts Options) (*Frame, error) {
	source := &spacing{source: cropped(all, opts.Range)}
	sample, err := takeSample(source, opts.Limits)
	if err != nil {
		return nil, err
	}
	if len(sample) == 0 && opts.Range != nil {
		return nil, message.New("no data: the cells of %v are empty", message.Range)
	}
	rr := &rowReader{commentRule: newCommentRule(sample)}
	l, err := findLayout(sample, rr.isComment, &from, opts)
	if err != nil {
		return nil, err
	}
	if rr.collector, err = newCollector(l.names, &from, l.withFullNames(opts)); err != nil {
		return nil, err
	}
	rr.Notes, rr.numeric, rr.width, rr.needed = l.Notes, l.numeric, len(l.names), len(l.names)
	rr.named = l.sample[0].filled()
	for from.headed && rr.needed > 1 && l.names[rr.needed-1] == "" && !l.usesLastColumn() {
		rr.needed--
	}
	for _, r := range sample {
		if r.line >= l.firstLine {
			if err := rr.offer(r); err != nil {
				return nil, err
			}
		}
	}
	if err := rr.offerRest(ctx, source, len(sample)); err != nil {
		return nil, err
	}
	return rr.frame()
}

func (rr *rowReader) offerRest(ctx context.Context, source *spacing, count int) error {
	for ; ; count++ {
		r, err := source.next()
		switch {
		case err != nil:
			return err
		case r == nil:
			return rr.end()
		case count-sampleRows > rr.opts.Limits.Rows: // blank rows count too
			return rr.opts.Limits.tooManyRows()
		case count%rowsPerCheck == 0:
			err = cmp.Or(ctx.Err(), rr.checkSize())
		}
		if err == nil {
			err = rr.offer(r)
		}
		if err != nil {
			return err
		}
	}
}

// checkSize refuses a packed table that is too large. Once it proves large, its rows are
// counted if they can be, so that it need not fill the memory first.
func (rr *rowReader) checkSize() (err error) {
	if !rr.from.packed {
		return nil
	}
	rows, rowBytes := rr.rows, rr.rowBytes()
	if count := rr.from.countRows; count != nil && int64(rows)*rowBytes > worthCounting {
		rr.from.countRows = nil
		if rows, err = count(); err != nil {
			return err
		}
	}
	if int64(rows)*rowBytes > rr.opts.Limits.unpackedBytes() {
		return tooLargeToHold(rr.opts.Limits)
	}
	return nil
}

func takeSample(source rowSource, limits Limits) (sample []*row, err error) {
	const mostComments = 100 * sampleRows // beyond these, comments count as rows, so that the sample ends
	rows, cells, size := 0, 0, 0
	for count := 0; rows < sampleRows && (rows < fewestSampleRows || cells < sampleCells) && size < sampleLines*limits.lineBytes(); count++ {
		r, err := source.next()
		if r == nil {
			return sample, err
		}
		if count-sampleRows > limits.Rows {
			return nil, limits.tooManyRows()
		}
		if r.filled() == 0 && len(r.cells) <= 1 {
			continue
		}
		if sample = append(sample, r.clone()); !r.hashed && r.filled() > 0 || len(sample) > mostComments {
			rows, cells = rows+1, cells+len(r.cells)
		}
		size += lists.Sum(r.cells, func(cell []byte) int { return len(cell) + sliceHeaderBytes })
	}
	return sample, nil
}

// offer takes a row, or holds it back if it may belong to the foot of the table.
func (rr *rowReader) offer(r *row) error {
	filled := r.filled()
	switch {
	case filled == 0:
		if len(r.cells) > 1 {
			rr.spacer++
		}
		return nil
	case rr.isComment(r):
		if slices.ContainsFunc(r.cells[1:], isNumber) && len(r.cells) == rr.width {
			rr.comments.add(r.line)
		}
		return nil
	case rr.isRemark(r, filled), rr.labelOf(r) != nil:
		if len(rr.held) == guess.MostFooterRows {
			if err := rr.release(1); err != nil {
				return err
			}
		}
		rr.held = append(rr.held, r.clone())
		return nil
	}
	if rr.opts.Raw && rr.lastLine > 0 && r.line > rr.lastLine+1 {
		return fmt.Errorf("%s %d comes after a gap, so results would not line up with the rows", rr.from.unit, r.line)
	}
	if r.apart && rr.rows > 0 {
		if rr.spaced++; rr.spaced == 1 {
			rr.summaries.afterGap = rr.rows + len(rr.held)
		} else {
			rr.summaries.afterGap = 0
		}
	}
	if r.hashed && !rr.mostlyHashed && startsWithLabel(r) && !isSpreadsheetError(r.cells[0]) {
		rr.hashedData.add(r.line)
	}
	rr.blanks, rr.spacer, rr.lastLine = rr.blanks+rr.spacer, 0, r.line
	if err := rr.release(len(rr.held)); err != nil {
		return err
	}
	return rr.take(r, nil)
}

// labelOf returns what marks a row as a possible summary, or nil.
func (rr *rowReader) labelOf(r *row) *guess.Label {
	if rr.opts.KeepTotal {
		return nil
	}
	for _, cell := range r.cells {
		if guess.MayBeLabel(cell) {
			if found := rr.summaries.label(cell); found != nil {
				return found
			}
		}
	}
	if r.span > 0 {
		return &guess.Label{}
	}
	return nil
}

// countWords counts the cells of a row that have words, outside the columns of numbers.
func (rr *rowReader) countWords(r *row) (count int) {
	for j, cell := range r.cells {
		if (j >= len(rr.numeric) || !rr.numeric[j]) && !r.mark(j).fromAbove && !rr.missing.matches(cell) && !isNumber(cell) {
			count++
		}
	}
	return count
}

// isApart says whether a blank row above r means something, as it does not in double-spaced text.
func (rr *rowReader) isApart(r *row) bool { return r.apart && 2*rr.spaced < rr.rows }

// isRemark recognises a row that is no data, should nothing follow it: one with no
// number that stands alone or apart or is too short, or a caption with a figure.
func (rr *rowReader) isRemark(r *row, filled int) bool {
	apart := rr.isApart(r) || slices.ContainsFunc(rr.held, rr.isApart)
	below := apart || slices.ContainsFunc(rr.held, func(above *row) bool { return above.filled() == 1 })
	switch isRecord := filled > 1 && 2*filled >= rr.named && (len(r.cells) == rr.width || rr.from.typed); {
	case rr.width == 1, isRecord && !below && !isCaptioned(r):
		return false
	case !slices.Contains(rr.numeric, true): // then no row would be data, and the message would hide why
		return false
	case rr.from.delimiter == ' ': // "Source: annual report 2020" falls into words
		return len(r.cells) != rr.width && bytes.HasSuffix(r.cells[0], []byte(":"))
	case !slices.ContainsFunc(r.cells, isNumber):
		return !rr.missing.matches(r.firstFilled())
	}
	return apart && rr.isCaption(r) && rr.labelOf(r) == nil
}

// isCaption recognises a row such as "Exchange rate, 1.08": it starts with a word, and
// lacks a number in at least half of the columns that have them.
func (rr *rowReader) isCaption(r *row) bool {
	first, _ := utf8.DecodeRune(r.firstFilled())
	balance, misplaced := 0, len(r.cells) < rr.needed && !rr.from.typed
	for j, numeric := range rr.numeric {
		switch cell := r.cell(j); {
		case !numeric:
		case isNumber(cell):
			balance++
		default:
			balance, misplaced = balance-1, misplaced || !rr.missing.matches(cell)
		}
	}
	return unicode.IsLetter(first) && misplaced && balance <= 0
}

// release takes the first rows that were held back.
func (rr *rowReader) release(count int) error {
	for _, r := range rr.held[:count] {
		if err := rr.take(r, rr.labelOf(r)); err != nil {
			return err
		}
	}
	rr.held = slices.Delete(rr.held, 0, count)
	return nil
}

// take stores a row. One with a label is stored on trial, so its faults wait for the verdict.
func (rr *rowReader) take(r *row, labelled *guess.Label) error {
	var trial *suspectRow
	if labelled != nil {
		trial = rr.summaries.add(guess.Suspect{Row: rr.rows, Label: labelled, Apart: rr.isApart(r), HasName: rr.countWords(r) > 1, Span: r.span})
	}
	if len(r.cells) != rr.width && !rr.from.typed {
		if err := rr.checkLength(r); err != nil && trial == nil {
			return err
		} else if err != nil {
			trial.faults = append(trial.faults, func() error { return err })
		}
	}
	if rr.rows++; rr.rows > rr.opts.Limits.Rows {
		return rr.opts.Limits.tooManyRows()
	}
	for _, c := range rr.columns {
		var err error
		switch cell := r.cell(c.index); {
		case trial != nil && trial.postpone(c, cell, r.line):
		case r.marks == nil:
			err = c.add(cell, r.line)
		default:
			err = c.addMarked(cell, r.mark(c.index), r.line)
		}
		if err != nil {
			return err
		}
	}
	rr.lines.add(rr.rows-1, r.line)
	for _, k := range rr.keys {
		if err := k.add(r.cell(k.index)); err != nil {
			return err
		}
	}
	return nil
}

func (rr *rowReader) checkLength(r *row) error {
	if len(r.cells) < rr.needed || len(r.cells) > rr.width && (&row{cells: r.cells[rr.width:]}).filled() > 0 {
		return message.New("line %d, column %d: the table has %d columns but this row has %d: correct the row, or check %v and %v",
			r.line, min(len(r.cells), rr.width)+1, rr.width, len(r.cells), message.Delimiter, message.Skip)
	}
	return nil
}

// end leaves out the remarks at the foot, and says what became of every odd row.
func (rr *rowReader) end() error {
	unit := rr.from.unit
	for _, r := range rr.held {
		if found := rr.labelOf(r); found == nil || !slices.ContainsFunc(r.cells, isNumber) {
			rr.Notef("left out %s %d (%q), a remark below the table", unit, r.line, rowText(r))
			continue
		}
		r.apart = r.apart || slices.ContainsFunc(rr.held, func(above *row) bool { return above.line < r.line && above.apart })
		if err := rr.take(r, rr.labelOf(r)); err != nil {
			return err
		}
	}
	if rr.blanks > 0 {
		rr.Notef("passed over %s of empty cells inside the table", message.Plural(rr.blanks, "row"))
	}
	if c := rr.comments; c.count > 0 {
		rr.Notef("passed over %s of numbers commented out with #, from line %d on", message.Plural(c.count, "row"), c.first)
	}
	if c := rr.hashedData; c.count > 0 {
		rr.Notef("read %s whose label starts with # as data, from line %d on; a comment starts with # and a space", message.Plural(c.count, "row"), c.first)
	}
	return nil
}
