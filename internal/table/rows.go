package table

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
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
	mostFooterRows    = 20 // held back in case they are footnotes; more are taken for data
	longestTotalLabel = 40 // bytes; a longer cell is a sentence, and not a label
)

// A rowSource returns rows, and then nil.
type rowSource interface{ next() (*row, error) }

// An origin is what the columns need to know of their file.
type origin struct {
	unit         string // "line" or "row"
	delimiter    byte
	decimal      byte // the mark that the first rows agree on
	typed        bool // the format stores numbers as such
	headed       bool
	rowNames     bool // the first column is known to hold them
	expectedRows int

	partitions map[int]bool // the columns after which a table's folders are named
}

// A rowReader passes the rows of text or of a sheet to the columns.
type rowReader struct {
	*collector
	width      int
	needed     int  // cells that a row must have
	hashIsData bool // most rows start with #, as in #1042

	held           []*row // totals and footnotes, unless more data follows
	innerTotals    map[string]bool
	firstInner     int
	blanks, spacer int
	comments       int
	lastLine       int // of the data so far
}

func readRows(ctx context.Context, source rowSource, from origin, opts Options) (*Frame, error) {
	sample, err := takeSample(source, opts.Limits)
	if err != nil {
		return nil, err
	}
	rr := &rowReader{innerTotals: map[string]bool{}, hashIsData: mostlyHashed(sample)}
	l, err := findLayout(sample, rr.isComment, &from, opts)
	if err != nil {
		return nil, err
	}
	from.decimal = commonMark(l.sample)
	if rr.collector, err = newCollector(l.names, &from, opts); err != nil {
		return nil, err
	}
	rr.notes, rr.width, rr.needed = l.notes, len(l.names), len(l.names)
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
	for count := len(sample); ; count++ {
		r, err := source.next()
		switch {
		case err != nil:
			return nil, err
		case r == nil:
			if err := rr.end(); err != nil {
				return nil, err
			}
			return rr.frame()
		case count-sampleRows > opts.Limits.Rows: // blank rows count too
			return nil, opts.Limits.tooManyRows()
		case count%1024 == 0 && ctx.Err() != nil:
			return nil, ctx.Err()
		}
		if err := rr.offer(r); err != nil {
			return nil, err
		}
	}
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
		for _, cell := range r.cells {
			size += len(cell) + sliceHeaderBytes
		}
	}
	return sample, nil
}

func startsWithLabel(r *row) bool {
	first := r.cells[0]
	return len(first) > 1 && first[1] != ' ' && first[1] != '#' && slices.ContainsFunc(r.cells[1:], isNumber)
}

func mostlyHashed(sample []*row) bool {
	balance := 0
	for _, r := range sample {
		if r.hashed && startsWithLabel(r) {
			balance++
		} else if !r.hashed && slices.ContainsFunc(r.cells, isNumber) {
			balance--
		}
	}
	return balance > 0
}

var spreadsheetErrors = strings.Fields("#N/A #NV #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #WERT!")

func (rr *rowReader) isComment(r *row) bool {
	if !r.hashed {
		return false
	}
	first := r.cells[0]
	overflow := len(first) > len("###") && len(bytes.Trim(first, "#")) == 0 && slices.ContainsFunc(r.cells, isNumber) // Excel's #### for a cell too narrow
	isData := overflow || rr.hashIsData && startsWithLabel(r) || slices.Contains(spreadsheetErrors, strings.ToUpper(string(first)))
	return !isData
}

var totalWords = strings.Fields("total totals totaal totale totalt totaux totales subtotal sum summe suma somme summa gesamt gesamtsumme gesamtergebnis insgesamt")

// totalLabel returns the cell that labels a row as a total, or "".
func totalLabel(r *row) string {
	for _, cell := range r.cells {
		// Most cells fail this quick test of the first letter of totalWords and of "grand".
		if len(cell) < len("sum") || cell[0] < 'A' || len(cell) > longestTotalLabel || !strings.Contains("tsgi", string(rune(cell[0]|0x20))) {
			continue
		}
		label := strings.TrimPrefix(strings.ToLower(string(cell)), "grand ")
		if word, _, _ := strings.Cut(label, " "); slices.Contains(totalWords, strings.TrimRight(word, ":.")) {
			return cellText(cell)
		}
	}
	return ""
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
			rr.comments++
		}
		return nil
	case rr.isFootnote(r, filled), !rr.opts.KeepTotal && totalLabel(r) != "":
		if len(rr.held) == mostFooterRows {
			if err := rr.release(); err != nil {
				return err
			}
		}
		rr.held = append(rr.held, r.clone())
		return nil
	}
	if rr.opts.Raw && rr.lastLine > 0 && r.line > rr.lastLine+1 {
		return fmt.Errorf("%s %d comes after a gap, so results would not line up with the rows", rr.from.unit, r.line)
	}
	rr.blanks, rr.spacer, rr.lastLine = rr.blanks+rr.spacer, 0, r.line
	if err := rr.release(); err != nil {
		return err
	}
	return rr.take(r)
}

// isFootnote recognises a row with no number in it, that is too short or holds a single remark.
func (rr *rowReader) isFootnote(r *row, filled int) bool {
	remark := filled == 1 && len(r.cells[0]) > 0
	if rr.width == 1 || !remark && (len(r.cells) == rr.width || rr.from.typed) {
		return false
	}
	if rr.from.delimiter == ' ' { // "Source: annual report 2020" falls into words
		return len(r.cells) != rr.width && len(r.cells[0]) > 0 && bytes.HasSuffix(r.cells[0], []byte(":"))
	}
	return !slices.ContainsFunc(r.cells, isNumber) && !rr.missing.matches(r.cells[0])
}

func (rr *rowReader) release() error {
	for _, r := range rr.held {
		if label := totalLabel(r); label != "" && len(rr.innerTotals) < sampleRows {
			if rr.innerTotals[label] = true; rr.firstInner == 0 {
				rr.firstInner = r.line
			}
		}
		if err := rr.take(r); err != nil {
			return err
		}
	}
	rr.held = rr.held[:0]
	return nil
}

func (rr *rowReader) take(r *row) error {
	if len(r.cells) != rr.width {
		tooShort := len(r.cells) < rr.needed && !rr.from.typed
		tooLong := len(r.cells) > rr.width && (&row{cells: r.cells[rr.width:]}).filled() > 0
		if tooShort || tooLong && !rr.from.typed {
			return fmt.Errorf("line %d, column %d: the table has %d columns but this row has %d: correct the row, or check the option Delimiter and the option Skip",
				r.line, min(len(r.cells), rr.width)+1, rr.width, len(r.cells))
		}
		for len(r.cells) < rr.width {
			r.cells = append(r.cells, nil)
		}
	}
	if rr.rows++; rr.rows > rr.opts.Limits.Rows {
		return rr.opts.Limits.tooManyRows()
	}
	for _, c := range rr.columns {
		if err := c.add(r.cells[c.index], r.line); err != nil {
			return err
		}
	}
	if len(rr.opts.Truncated) > 0 {
		rr.lines = append(rr.lines, int32(r.line))
	}
	if rr.by >= 0 {
		rr.groups.add(r.cells[rr.by])
	}
	return nil
}

// end leaves out what was held back, and says what became of every odd row.
func (rr *rowReader) end() error {
	unit := rr.from.unit
	for _, r := range rr.held {
		switch label := totalLabel(r); {
		case rr.innerTotals[label]: // a category, such as "Total loss"
			if err := rr.take(r); err != nil {
				return err
			}
		case label != "":
			rr.note(fmt.Sprintf("left out %s %d, labelled %q, as a total; the option KeepTotal keeps it", unit, r.line, label))
		default:
			rr.note(fmt.Sprintf("left out %s %d (%.40q), a remark below the table", unit, r.line, rowText(r)))
		}
	}
	if rr.firstInner > 0 {
		rr.note(fmt.Sprintf("%s %d is labelled like a total but lies inside the table, so such rows were read as data", unit, rr.firstInner))
	}
	if rr.blanks > 0 {
		rr.note(fmt.Sprintf("passed over %s of empty cells inside the table", plural(rr.blanks, "row")))
	}
	if rr.comments > 0 {
		rr.note(fmt.Sprintf("passed over %s of numbers commented out with #", plural(rr.comments, "row")))
	}
	return nil
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
