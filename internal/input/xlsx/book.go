// Package xlsx streams the cells of an Excel workbook, in and out. The usual library, excelize,
// unpacks large sheets to temporary files, drops errors of XML and of the disk, and
// gives a cell's type and format only with the whole sheet in memory.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// Limits bound what a workbook may unpack to.
type Limits struct {
	Unpacked int64 // bytes of all its parts, and again of the text of a sheet's cells
	Text     int   // bytes of one cell, or of one tag
}

// The errors for a workbook that passes its Limits. Any other error means damage.
var (
	ErrTooLarge = errors.New("the workbook is too large")
	ErrLongText = errors.New("a cell is too long")
)

// A Book is an open workbook. It holds the shared texts and the styles, but no sheet.
type Book struct {
	Sheets []Sheet

	parts    map[string]*zip.File // by name in lower case
	limits   Limits
	texts    sharedTexts
	isDate   []bool // by style
	from1904 bool
}

// A Sheet is a tab of a workbook.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads what all sheets share.
func Open(file io.ReaderAt, size int64, limits Limits) (*Book, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to those paths
		return nil, err
	}
	b := &Book{parts: map[string]*zip.File{}, limits: limits}
	main, room := "", uint64(limits.Unpacked)
	for _, entry := range archive.File {
		// The stated size can be trusted, as archive/zip fails on an entry that exceeds its own.
		if entry.UncompressedSize64 > room {
			return nil, ErrTooLarge
		}
		room -= entry.UncompressedSize64
		name := partName("", entry.Name)
		b.parts[name] = entry
		if strings.HasSuffix(name, "workbook.xml") && (main == "" || len(name) < len(main)) {
			main = name
		}
	}
	links, err := b.readLinks(main)
	if err != nil {
		return nil, err
	}
	if err := b.readSheets(main, links); err != nil {
		return nil, err
	}
	if part := b.linked(links, main, "styles"); part != "" {
		if err := b.readStyles(part); err != nil {
			return nil, err
		}
	}
	if part := b.linked(links, main, "sharedStrings"); part != "" {
		if err := b.readTexts(part); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// partName resolves a link from a folder. Some programs write backslashes.
func partName(folder, target string) string {
	target = strings.ToLower(strings.ReplaceAll(target, `\`, "/"))
	if !strings.HasPrefix(target, "/") {
		target = path.Join(folder, target)
	}
	return strings.TrimPrefix(target, "/")
}

// A link leads from the workbook to one of its parts.
type link struct{ id, kind, part string }

func (b *Book) readLinks(main string) (links []link, err error) {
	folder, file := path.Split(main)
	err = b.eachTag(folder+"_rels/"+file+".rels", func(_ *scanner, tag xml.StartElement) error {
		if tag.Name.Local == "Relationship" {
			links = append(links, link{attribute(tag, "Id"), path.Base(attribute(tag, "Type")), partName(folder, attribute(tag, "Target"))})
		}
		return nil
	})
	return links, err
}

// linked returns the part of a kind, or "". Some programs write a link without a
// part, and some a part without a link.
func (b *Book) linked(links []link, main, kind string) string {
	for _, l := range append(links, link{kind: kind, part: partName(path.Dir(main), kind+".xml")}) {
		if l.kind == kind && b.parts[l.part] != nil {
			return l.part
		}
	}
	return ""
}

func (b *Book) readSheets(main string, links []link) error {
	parts := map[string]string{}
	for _, l := range links {
		parts[l.id] = l.part
	}
	return b.eachTag(main, func(_ *scanner, tag xml.StartElement) error {
		switch tag.Name.Local {
		case "workbookPr":
			b.from1904 = b.from1904 || isSet(attribute(tag, "date1904"))
		case "sheet":
			state := attribute(tag, "state")
			b.Sheets = append(b.Sheets, Sheet{Name: attribute(tag, "name"), Hidden: state != "" && state != "visible", part: parts[attribute(tag, "id")]})
		}
		return nil
	})
}

func (b *Book) openPart(name string) (io.ReadCloser, error) {
	entry := b.parts[name]
	if entry == nil {
		return nil, fmt.Errorf("the part %q is missing", name)
	}
	return entry.Open()
}

// eachTag visits the opening tags of a part.
func (b *Book) eachTag(part string, visit func(*scanner, xml.StartElement) error) error {
	s, err := b.scan(part)
	if err != nil {
		return err
	}
	defer s.close()
	for {
		tag, found, err := s.nextTag(0)
		if !found {
			return err
		}
		if err := visit(s, tag); err != nil {
			return err
		}
	}
}
