package report

import (
	"encoding/gob"
	"errors"
	"io"
	"iter"
	"slices"
)

// A digested document stands in a batch's text table and index page by a line or
// a few. Any other is printed whole, under its group's name.
type digested interface{ digest() digest }

// A digest is a document in brief. All lines of a batch have the same headings.
type digest struct {
	title, note string   // the index page's heading, before "of 3 groups", and its small print
	lines       [][]cell // at least one
	pageLines   [][]cell // for the index page; nil means lines
}

// A cell is one entry of a digest's line.
type cell struct {
	Heading, Value string
	Left           bool   // words, and not a number
	Flagged        bool   // the page shows it as a warning
	Aside          string // small print under it on the page
}

// verdictHeading marks the column in which the text table says that a group failed.
const verdictHeading = "verdict"

// digests holds the groups of a batch in brief.
type digests struct {
	first digest // of the first group that did not fail; it gives the headings
	// There may be millions of groups, so only what will be written is kept, and that on disk if it can be.
	forText bool
	rows    [][]string   // of the text table; that of a failed group has only its name
	page    *gob.Encoder // takes the groups of the index page; nil if there is none
	onPage  int
}

type digestedGroup struct {
	Group, Folder, Error string
	Lines                [][]cell
}

// add reports whether the entry has a place in the table.
func (d *digests) add(e Entry) (inTable bool, err error) {
	var brief digest
	if doc, ok := e.Document.(digested); ok {
		if brief = doc.digest(); d.first.lines == nil {
			d.first = brief
		}
	} else if e.Error == "" {
		return false, nil
	}
	if d.forText {
		d.addRows(e, brief.lines)
	}
	if d.page != nil {
		d.onPage++
		err = d.page.Encode(digestedGroup{e.Group, e.Folder, e.Error, brief.onPage()})
	}
	return true, err
}

func (d *digests) addRows(e Entry, lines [][]cell) {
	if e.Error != "" {
		d.rows = append(d.rows, []string{e.Group})
	}
	for _, line := range lines {
		row := append(make([]string, 0, len(line)+1), e.Group)
		for _, c := range line {
			row = append(row, c.Value)
		}
		d.rows = append(d.rows, row)
	}
}

// text returns the table, or nothing if every group failed.
func (d *digests) text() string {
	if d.first.lines == nil {
		return ""
	}
	header, alignment := []string{"group"}, "l"
	for _, c := range d.first.lines[0] {
		if header = append(header, c.Heading); c.Left {
			alignment += "l"
		} else {
			alignment += "r"
		}
	}
	rows := [][]string{header}
	for _, row := range d.rows {
		if len(row) == 1 {
			row = append(row, make([]string, len(header)-1)...)
			row[max(slices.Index(header, verdictHeading), 1)] = "failed"
		}
		rows = append(rows, row)
	}
	return align(alignment, rows)
}

// onPage returns the lines that the index page shows.
func (d digest) onPage() [][]cell {
	if d.pageLines != nil {
		return d.pageLines
	}
	return d.lines
}

// WriteIndex writes a page that links to the report of each group.
func (b *Batch) WriteIndex(w io.Writer, origin Provenance) error {
	readErr := b.spools.Index.rewind()
	groups := func(yield func(digestedGroup) bool) {
		decoder := gob.NewDecoder(b.spools.Index.file)
		for i := 0; i < b.digests.onPage && readErr == nil; i++ {
			var group digestedGroup
			if readErr = decoder.Decode(&group); readErr == nil && !yield(group) {
				return
			}
		}
	}
	page := struct {
		Title, Note string
		Header      []cell
		Count       int
		Groups      iter.Seq[digestedGroup]
		Provenance
	}{Title: "Results", Count: b.digests.onPage, Groups: groups, Provenance: origin}
	if first := b.digests.first; first.lines != nil {
		page.Title, page.Note, page.Header = first.title, first.note, first.onPage()[0]
	}
	err := templates().ExecuteTemplate(w, "index.html", page)
	return errors.Join(err, readErr)
}
