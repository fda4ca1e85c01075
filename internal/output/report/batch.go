package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// An Entry is the result for one group of a batch: a document, or an error.
type Entry struct {
	Group    string
	Folder   string // under the output folder; empty if there is none
	Error    string
	Document Document
}

// WriteJSON writes the document's line, with the group's name in front.
func (e Entry) WriteJSON(w io.Writer) error {
	head, err := json.Marshal(struct {
		Group  string `json:"group"`
		Folder string `json:"folder,omitempty"`
		Error  string `json:"error,omitempty"`
	}{e.Group, e.Folder, e.Error})
	if err != nil {
		return err
	}
	body := bytes.NewBufferString(`{"schema":` + strconv.Itoa(schema) + "}\n")
	if e.Document != nil {
		body.Reset()
		if err := Write(body, JSON, e.Document); err != nil {
			return err
		}
	}
	_, err = w.Write(slices.Concat(escapeControls(head[:len(head)-1]), []byte(","), body.Bytes()[1:]))
	return err
}

// A Batch writes entries as they come, in one table or as JSON Lines.
type Batch struct {
	w       io.Writer
	format  Format
	live    csvTable
	bundled *bundledBatch // under that format
	digests digests       // for the table at the end

	spools   *Spools // nil if nothing is kept
	kept     csvTable
	workbook *gob.Encoder
}

// Spools hold a batch's summaries while they grow, as they may not fit in memory.
type Spools struct{ JSON, CSV, Index, Workbook Spool }

// A Spool is a file that is written in small pieces, and then read from its start.
type Spool struct {
	*bufio.Writer
	file io.ReadWriteSeeker
}

// NewSpool returns the Spool of an empty file.
func NewSpool(file io.ReadWriteSeeker) Spool { return Spool{bufio.NewWriter(file), file} }

func (s Spool) rewind() error {
	if err := s.Flush(); err != nil {
		return err
	}
	_, err := s.file.Seek(0, io.SeekStart)
	return err
}

func (s Spool) replay(w io.Writer) error {
	if err := s.rewind(); err != nil {
		return err
	}
	_, err := io.Copy(w, s.file)
	return err
}

// NewBatch returns a Batch that writes to w. Given spools, it also keeps what
// WriteJSON, WriteCSV, WriteIndex and WriteWorkbook need.
func NewBatch(w io.Writer, format Format, spools *Spools) *Batch {
	b := &Batch{w: w, format: format, live: csvTable{w: w}, spools: spools}
	b.digests.forText = format == Text
	if format == Bundle {
		b.bundled = newBundledBatch()
	}
	if spools != nil {
		b.kept.w, b.digests.page, b.workbook = spools.CSV.Writer, gob.NewEncoder(spools.Index), gob.NewEncoder(spools.Workbook)
	}
	return b
}

// Add takes the next entry.
func (b *Batch) Add(e Entry) error {
	if b.spools != nil {
		if err := errors.Join(e.WriteJSON(b.spools.JSON), b.kept.add(e), b.spoolTables(e)); err != nil {
			return err
		}
	}
	inTable, err := b.digests.add(e)
	if err != nil {
		return err
	}
	switch _, isRows := e.Document.(Rows); {
	case b.bundled != nil:
		return b.bundled.add(e)
	case b.format == JSON && !isRows:
		return e.WriteJSON(b.w)
	case b.format == CSV || isRows:
		return b.live.add(e)
	case inTable:
		return nil
	}
	_, err = io.WriteString(b.w, "== "+Printable(e.Group)+"\n"+e.Document.text()+"\n")
	return err
}

// Close writes what had to wait for the last entry.
func (b *Batch) Close() error {
	if err := errors.Join(b.live.close(), b.kept.close()); err != nil {
		return err
	}
	if b.bundled != nil {
		return b.bundled.close(b.w)
	}
	if b.format != Text {
		return nil
	}
	_, err := io.WriteString(b.w, b.digests.text())
	return err
}

// WriteJSON writes one line for each entry.
func (b *Batch) WriteJSON(w io.Writer) error { return b.spools.JSON.replay(w) }

// WriteCSV writes one row for each group and family.
func (b *Batch) WriteCSV(w io.Writer) error { return b.spools.CSV.replay(w) }

// A widened document has gained columns since its first release. They end its records.
type widened interface {
	// laterWidth returns how many they are.
	laterWidth() int
}

var _, _, _ widened = Selection{}, SingleFit{}, Risk{}

// A csvTable puts the entries' records under one header, between a column for
// the group and one for its error. Only the later columns of a widened document
// follow the error, so that no released column moves.
type csvTable struct {
	w      io.Writer
	header []string
	later  int     // how many of the header's columns follow the error
	failed []Entry // before the first document, which brings the header
}

// line returns the record with the cells of the group and the error.
func (t *csvTable) line(group string, record []string, message string) []string {
	cut := len(record) - t.later
	return slices.Concat([]string{group}, record[:cut], []string{message}, record[cut:])
}

func (t *csvTable) add(e Entry) error {
	if e.Error != "" {
		if t.header == nil {
			t.failed = append(t.failed, e)
			return nil
		}
		return writeRecords(t.w, [][]string{t.line(inert(e.Group), make([]string, len(t.header)), inert(e.Error))})
	}
	records := e.Document.records()
	if t.header == nil {
		if doc, ok := e.Document.(widened); ok {
			t.later = doc.laterWidth()
		}
		if err := t.open(records[0]); err != nil {
			return err
		}
	} else if !slices.Equal(t.header, records[0]) {
		return fmt.Errorf("group %s has the columns %s, so it cannot share a table with the others", e.Group, strings.Join(records[0], ", "))
	}
	for i, record := range records[1:] {
		records[i] = t.line(inert(e.Group), record, "")
	}
	return writeRecords(t.w, records[:len(records)-1])
}

func (t *csvTable) open(header []string) error {
	t.header = header
	err := writeRecords(t.w, [][]string{t.line("group", header, "error")})
	for _, f := range t.failed {
		err = cmp.Or(err, t.add(f))
	}
	t.failed = nil
	return err
}

func (t *csvTable) close() error {
	if t.header == nil && len(t.failed) > 0 {
		return t.open([]string{})
	}
	return nil
}
