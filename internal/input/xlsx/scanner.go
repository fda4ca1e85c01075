package xlsx

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/htmlindex"
)

const (
	scanBytes   = 64 << 10 // of one read
	deepestTags = 200      // a workbook nests about ten
)

// A scanner walks the XML of a part, and fails unless it is well formed to its end.
type scanner struct {
	part    io.ReadCloser
	decoder *xml.Decoder
	open    []xml.Name
	started bool
	longest int // bytes of a token
	pending int // bytes read since the last token
}

func (b *Book) scan(name string) (*scanner, error) {
	part, err := b.openPart(name)
	if err != nil {
		return nil, err
	}
	s := &scanner{part: part, longest: b.limits.Text}
	s.decoder = xml.NewDecoder(bufio.NewReaderSize(s, scanBytes))
	s.decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(r), nil
	}
	return s, nil
}

// Read feeds the decoder, which would hold a token of any length.
func (s *scanner) Read(p []byte) (int, error) {
	if s.pending > s.longest+scanBytes {
		return 0, ErrLongText
	}
	n, err := s.part.Read(p)
	s.pending += n
	return n, err
}

func (s *scanner) close() { _ = s.part.Close() } // it was only read

// token returns nil at the end. It checks the nesting itself, as the decoder does that
// only together with name spaces, which cost time and differ between Excel's dialects.
func (s *scanner) token() (xml.Token, error) {
	token, err := s.decoder.RawToken()
	s.pending = 0
	if errors.Is(err, io.EOF) {
		if err = nil; len(s.open) > 0 || !s.started {
			err = io.ErrUnexpectedEOF
		}
	}
	switch tag := token.(type) {
	case xml.StartElement:
		if s.open, s.started = append(s.open, tag.Name), true; len(s.open) > deepestTags {
			return nil, errors.New("the tags nest too deep")
		}
	case xml.EndElement:
		if len(s.open) == 0 || s.open[len(s.open)-1] != tag.Name {
			return nil, fmt.Errorf("</%s> closes nothing", tag.Name.Local)
		}
		s.open = s.open[:len(s.open)-1]
	}
	return token, err
}

// depth counts the open elements.
func (s *scanner) depth() int { return len(s.open) }

// parent names the element around the one that was just opened.
func (s *scanner) parent() string {
	if len(s.open) < 2 {
		return ""
	}
	return s.open[len(s.open)-2].Local
}

// nextTag returns the next opening tag within the element at that depth.
func (s *scanner) nextTag(depth int) (tag xml.StartElement, found bool, err error) {
	for s.depth() >= depth {
		token, err := s.token()
		if token == nil {
			return tag, false, err
		}
		if tag, found = token.(xml.StartElement); found {
			return tag, true, nil
		}
	}
	return tag, false, nil
}

// appendContent appends the characters of the element that was just opened.
func (s *scanner) appendContent(text []byte) ([]byte, error) {
	for depth, start := s.depth(), len(text); s.depth() >= depth; {
		token, err := s.token()
		if err != nil {
			return nil, err
		}
		if characters, ok := token.(xml.CharData); ok {
			if text = append(text, characters...); len(text)-start > s.longest {
				return nil, ErrLongText
			}
		}
	}
	return text, nil
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isSet(value string) bool { return value == "1" || value == "true" }
