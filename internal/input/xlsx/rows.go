package xlsx

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"sync"
)

const (
	lastRow, lastColumn = 1 << 20, 1 << 14
	// cellBytes is what a cell counts at least towards Limits.Unpacked: the size of a number.
	cellBytes = 8
)

// A Cell holds what is stored, not the rounded value on display. A date is written
// as 2006-01-02 15:04:05, and a logical value as true or false.
type Cell struct {
	Text      []byte
	IsNumber  bool // and not a text that looks like one
	FromAbove bool // it is merged with the cell above, whose value it repeats
	UnderLeft bool // it is merged with the cell to its left
}

// A Row is valid until the next is read.
type Row struct {
	Number int
	Cells  []Cell // from column A to the last that is in use
	Hidden bool
	// Span is the most rows of its own column that a formula ranges over, as a total's does.
	// It is 0 if the row has a number without a formula.
	Span int
}

// Rows reads a sheet.
type Rows struct {
	book   *Book
	xml    *scanner
	merges merges
	room   int64

	row           Row
	text, formula []byte
	column        int
	hasTyped      bool // the row has a number without a formula
}

// Rows opens a sheet. With the zero Survey, merged cells are read as plain ones.
func (b *Book) Rows(sheet Sheet, survey Survey) (*Rows, error) {
	s, err := b.scan(sheet.part)
	if err != nil {
		return nil, err
	}
	return &Rows{book: b, xml: s, merges: merges{waiting: survey.merged}, room: b.limits.Unpacked}, nil
}

// Close frees the sheet.
func (r *Rows) Close() { r.xml.close() }

// Next returns the next row that the sheet stores, or nil after the last.
func (r *Rows) Next() (*Row, error) {
	tag, found, err := r.xml.nextTag(0)
	for found && (tag.Name.Local != "row" || r.xml.parent() != "sheetData") {
		tag, found, err = r.xml.nextTag(0)
	}
	if found {
		err = r.readRow(tag)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("at row %d: %w", r.row.Number, err)
	case !found:
		return nil, nil
	}
	return &r.row, nil
}

func (r *Rows) readRow(tag xml.StartElement) error {
	number := r.row.Number + 1
	if stated := attribute(tag, "r"); stated != "" {
		var ok bool
		if _, number, ok = parseAddress(stated); !ok || number <= r.row.Number {
			return fmt.Errorf("row %.20q is out of order", stated)
		}
	}
	r.row = Row{Number: number, Cells: r.row.Cells[:0], Hidden: isSet(attribute(tag, "hidden"))}
	r.text, r.column, r.hasTyped = r.text[:0], 0, false
	for depth := r.xml.depth(); ; {
		tag, found, err := r.xml.nextTag(depth)
		if err != nil {
			return err
		}
		if !found {
			break
		}
		if tag.Name.Local == "c" {
			if err := r.readCell(tag); err != nil {
				return err
			}
		}
	}
	if r.hasTyped {
		r.row.Span = 0
	}
	r.merges.apply(&r.row)
	for _, cell := range r.row.Cells {
		r.room -= int64(max(len(cell.Text), cellBytes))
	}
	if r.room < 0 {
		return ErrTooLarge
	}
	return nil
}

func (r *Rows) readCell(tag xml.StartElement) error {
	r.column++
	address := attribute(tag, "r")
	if address != "" {
		r.column, _, _ = parseAddress(address)
	}
	if r.column < 1 || r.column > lastColumn {
		return fmt.Errorf("no cell %.20q", address)
	}
	stored, computed, err := r.readValue()
	if err != nil || len(stored) == 0 {
		return err
	}
	cell, err := r.interpret(stored, attribute(tag, "t"), attribute(tag, "s"))
	if err != nil || len(cell.Text) == 0 {
		return err
	}
	if r.hasTyped = r.hasTyped || cell.IsNumber && !computed; cell.IsNumber && !r.hasTyped {
		r.row.Span = max(r.row.Span, r.formulaSpan())
	}
	r.row.Cells = append(r.row.Cells, make([]Cell, max(r.column-len(r.row.Cells), 0))...)
	if len(r.row.Cells[r.column-1].Text) > 0 {
		return fmt.Errorf("cell %.20q comes twice", address)
	}
	r.row.Cells[r.column-1] = cell
	return nil
}

// readValue returns what the cell that was just opened stores, and whether it has a formula.
func (r *Rows) readValue() (stored []byte, computed bool, err error) {
	for depth, start := r.xml.depth(), len(r.text); ; {
		tag, found, err := r.xml.nextTag(depth)
		if !found {
			return r.text[start:len(r.text):len(r.text)], computed, err
		}
		switch tag.Name.Local {
		case "v":
			r.text, err = r.xml.appendContent(r.text[:start])
		case "is":
			r.text, err = r.xml.appendRichText(r.text[:start])
		case "f":
			r.formula, err = r.xml.appendContent(r.formula[:0])
			computed = true
		}
		if err != nil {
			return nil, false, err
		}
	}
}

func (r *Rows) interpret(stored []byte, kind, style string) (cell Cell, err error) {
	switch kind {
	case "s":
		cell.Text, err = r.book.texts.at(stored)
	case "b":
		cell.Text = strconv.AppendBool(nil, isSet(string(bytes.TrimSpace(stored))))
	case "d":
		cell.Text = bytes.Replace(bytes.TrimSuffix(bytes.TrimSuffix(stored, []byte("Z")), []byte("T00:00:00")), []byte("T"), []byte(" "), 1)
	case "str":
		cell.Text = unescape(stored)
	case "", "n":
		cell = Cell{Text: bytes.TrimSpace(stored), IsNumber: true}
		if i, _ := strconv.Atoi(style); i >= 0 && i < len(r.book.isDate) && r.book.isDate[i] { // no style is style 0
			if date, ok := r.book.appendDate(nil, cell.Text); ok {
				cell = Cell{Text: date}
			}
		}
	default: // an inline text, or an error such as #N/A
		cell.Text = stored
	}
	return cell, err
}

// reference matches a range on the formula's own sheet, or the formula of an Excel table's total row.
var reference = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`[(,](\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+)|^SUBTOTAL\(\d+,[^\[\]]*\[[^@\[\]]+\]\)$`)
})

func (r *Rows) formulaSpan() (span int) {
	for _, match := range reference().FindAllSubmatch(r.formula, -1) {
		if match[1] == nil {
			return lastRow
		}
		if area, ok := ParseArea(string(match[1])); ok && area.Left == r.column && area.Right == r.column {
			span = max(span, min(area.Bottom-area.Top+1, lastRow))
		}
	}
	return span
}
