package report

import (
	"io"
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
	first  digest // of the first group that did not fail; it gives the headings
	groups []digestedGroup
}

type digestedGroup struct {
	Group, Folder, Error string
	digest
}

// add reports whether the entry has a place in the table.
func (d *digests) add(e Entry) bool {
	group := digestedGroup{Group: e.Group, Folder: e.Folder, Error: e.Error}
	if doc, ok := e.Document.(digested); ok {
		if group.digest = doc.digest(); d.first.lines == nil {
			d.first = group.digest
		}
	} else if e.Error == "" {
		return false
	}
	d.groups = append(d.groups, group)
	return true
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
	for _, group := range d.groups {
		if group.Error != "" {
			row := make([]string, len(header))
			row[0], row[max(slices.Index(header, verdictHeading), 1)] = group.Group, "failed"
			rows = append(rows, row)
		}
		for _, line := range group.lines {
			row := []string{group.Group}
			for _, c := range line {
				row = append(row, c.Value)
			}
			rows = append(rows, row)
		}
	}
	return align(alignment, rows)
}

// Lines returns the lines that the index page shows.
func (d digest) Lines() [][]cell {
	if d.pageLines != nil {
		return d.pageLines
	}
	return d.lines
}

// WriteIndex writes a page that links to the report of each group.
func (b *Batch) WriteIndex(w io.Writer, origin Provenance) error {
	page := struct {
		Title, Note string
		Header      []cell
		Groups      []digestedGroup
		Provenance
	}{Title: "Results", Groups: b.digests.groups, Provenance: origin}
	if first := b.digests.first; first.lines != nil {
		page.Title, page.Note, page.Header = first.title, first.note, first.Lines()[0]
	}
	return templates().ExecuteTemplate(w, "index.html", page)
}
