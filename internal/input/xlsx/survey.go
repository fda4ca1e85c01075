package xlsx

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
)

// A Survey is what must be known of a sheet before its first row is read.
type Survey struct {
	Rows   int // with a value in them
	merged []Area
}

// Survey passes once over a sheet, which lists its merged cells after its rows. It
// looks only at the names of tags, which is ten times as fast as parsing them, and it
// verifies the sheet's checksum.
func (b *Book) Survey(sheet Sheet) (Survey, error) {
	part, err := b.openPart(sheet.part)
	if err != nil {
		return Survey{}, err
	}
	defer func() { _ = part.Close() }() // it was only read
	var s Survey
	counted := true
	for text := bufio.NewReaderSize(part, scanBytes); ; {
		piece, err := text.ReadSlice('<')
		for errors.Is(err, bufio.ErrBufferFull) { // a long text
			_, err = text.ReadSlice('<')
			piece = nil
		}
		if errors.Is(err, io.EOF) {
			slices.SortFunc(s.merged, func(a, b Area) int { return cmp.Compare(a.Top, b.Top) })
			return s, nil
		}
		if err != nil {
			return s, err
		}
		switch string(localName(piece)) {
		case "row":
			counted = false
		case "v", "is":
			if !counted {
				s.Rows, counted = s.Rows+1, true
			}
		case "mergeCell":
			s.addMerge(piece)
		}
	}
}

// localName returns the name of an opening tag, given what follows its <.
func localName(tag []byte) []byte {
	start := 0
	for i, c := range tag {
		switch {
		case c == ':':
			start = i + 1
		case c <= ' ' || c == '>' || c == '/':
			return tag[start:i]
		}
	}
	return nil
}

// addMerge leaves a malformed tag for Rows to report. An area of one cell merges nothing.
func (s *Survey) addMerge(piece []byte) {
	token, _ := xml.NewDecoder(bytes.NewReader(append([]byte("<"), piece...))).RawToken()
	if tag, ok := token.(xml.StartElement); ok {
		if area, ok := ParseArea(attribute(tag, "ref")); ok {
			s.merged = append(s.merged, area)
		}
	}
}
