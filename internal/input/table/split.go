package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/fitcop/fitcop/internal/base/message"
)

// bufferBytes is the size of one read: few system calls, and within a core's cache.
const bufferBytes = 256 << 10

// A splitter cuts text into rows. Unlike encoding/csv it takes any line end
// and runs of spaces, bounds a record's length and allocates nothing per row.
type splitter struct {
	source    io.Reader // nil once it is exhausted
	limits    Limits
	delimiter byte

	text          []byte
	at            int // the start of the next row
	lf, cr, quote int // where each was last found, so that no byte is searched twice
	lines         int
	row           row
	unquoted      []byte
	legacyLine    int // the first that is not UTF-8, or 0
}

var errNeedMore = errors.New("the row runs past the buffer")

// fill moves the unread text to the front and reads more behind it.
func (s *splitter) fill() error {
	rest := s.text[s.at:]
	if 2*len(rest) >= cap(s.text) {
		s.text = make([]byte, max(bufferBytes, 2*cap(s.text)))
	}
	s.text = s.text[:cap(s.text)]
	size := copy(s.text, rest)
	for size < len(s.text) && s.source != nil {
		n, err := s.source.Read(s.text[size:])
		size += n
		if errors.Is(err, io.EOF) {
			s.source = nil
		} else if err != nil {
			return err
		}
	}
	s.text, s.at, s.lf, s.cr, s.quote = s.text[:size], 0, 0, 0, 0
	s.findLegacyText()
	return nil
}

func (s *splitter) findLegacyText() {
	whole := s.text
	if s.source != nil { // the buffer may end inside a character
		whole = whole[:bytes.LastIndexAny(whole, "\r\n")+1]
	}
	if s.legacyLine == 0 && !utf8.Valid(whole) {
		s.legacyLine = s.lines + 1 + countLineEnds(whole[:bytes.IndexRune(whole, utf8.RuneError)])
	}
}

// find returns the position of the next b, or the end of the text.
func (s *splitter) find(b byte, known *int) int {
	if *known <= s.at {
		*known = len(s.text)
		if i := bytes.IndexByte(s.text[s.at:], b); i >= 0 {
			*known = s.at + i
		}
	}
	return *known
}

// next returns a row, or nil at the end.
func (s *splitter) next() (*row, error) { return s.read(true) }

func (s *splitter) read(quotes bool) (*row, error) {
	for s.at < len(s.text) || s.source != nil {
		err := s.split(quotes)
		switch {
		case err == nil:
			return &s.row, nil
		case !errors.Is(err, errNeedMore):
			return nil, err
		case len(s.text)-s.at > s.limits.lineBytes()+2:
			return nil, s.tooLong()
		}
		if err := s.fill(); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func (s *splitter) tooLong() error {
	return message.New("line %d is longer than %d MiB: look for an unclosed quote, or raise %v", s.lines+1, s.limits.LineMiB, message.MaxLineMiB)
}

func (s *splitter) split(quotes bool) (err error) {
	end := min(s.find('\n', &s.lf), s.find('\r', &s.cr))
	line := s.text[s.at:end]
	s.row.cells, s.row.line = s.row.cells[:0], s.lines+1
	content := trim(line)
	s.row.hashed = len(content) > 0 && content[0] == '#'
	breaks := 0
	switch {
	case !quotes:
	case s.delimiter != ' ' && s.find('"', &s.quote) >= end:
		s.splitPlain(line)
	case s.row.hashed: // a comment's quotes need not pair up
		if _, _, unpaired := s.splitQuoted(end); unpaired != nil {
			s.row.cells = append(s.row.cells[:0], content)
		}
	default:
		if end, breaks, err = s.splitQuoted(len(s.text)); err != nil {
			return err
		}
	}
	switch {
	case end-s.at > s.limits.lineBytes():
		return s.tooLong()
	case end+2 >= len(s.text) && s.source != nil:
		return errNeedMore
	case len(s.row.cells) > s.limits.Columns:
		return fmt.Errorf("line %d: %w", s.row.line, s.limits.tooManyColumns())
	}
	if end+1 < len(s.text) && s.text[end] == '\r' && s.text[end+1] == '\n' {
		end++
	}
	s.at = min(end+1, len(s.text))
	s.lines += 1 + breaks
	return nil
}

func (s *splitter) splitPlain(line []byte) {
	for len(s.row.cells) < s.limits.Columns {
		i := bytes.IndexByte(line, s.delimiter)
		if i < 0 {
			break
		}
		s.row.cells = append(s.row.cells, trim(line[:i]))
		line = line[i+1:]
	}
	s.row.cells = append(s.row.cells, trim(line))
}

func (s *splitter) isBlank(b byte) bool { return b == ' ' || b == '\t' && s.delimiter != '\t' }

func (s *splitter) endsCell(b byte) bool {
	return b == s.delimiter || b == '\n' || b == '\r' || b == '\t' && s.delimiter == ' '
}

// splitQuoted reads a row that ends by limit, and counts the line breaks inside its cells.
func (s *splitter) splitQuoted(limit int) (end, breaks int, err error) {
	text, i := s.text[:limit], s.at
	s.unquoted = s.unquoted[:0]
	atEnd := func() bool { return i == len(text) || text[i] == '\n' || text[i] == '\r' }
	for ; len(s.row.cells) <= s.limits.Columns; i++ {
		for i < len(text) && s.isBlank(text[i]) {
			i++
		}
		if s.delimiter == ' ' && atEnd() {
			break
		}
		start := len(s.unquoted)
		if i < len(text) && text[i] == '"' {
			if i, err = s.unquote(text, i+1); err != nil {
				return 0, 0, err
			}
			breaks += countLineEnds(s.unquoted[start:])
		}
		for ; i < len(text) && !s.endsCell(text[i]); i++ {
			s.unquoted = append(s.unquoted, text[i])
		}
		s.row.cells = append(s.row.cells, trim(s.unquoted[start:]))
		if atEnd() {
			break
		}
	}
	return i, breaks, nil
}

// unquote copies a quoted cell, and returns the position after its closing quote. A
// backslash escapes a quote, as in R's write.table, only in a cell that breaks RFC 4180.
func (s *splitter) unquote(text []byte, i int) (int, error) {
	start := len(s.unquoted)
	end, err := s.unquoteAs(text, i, false)
	if errors.Is(err, errNeedMore) || err == nil && s.closesAt(text, end) || bytes.IndexByte(s.unquoted[start:], '\\') < 0 {
		return end, err
	}
	s.unquoted = s.unquoted[:start]
	return s.unquoteAs(text, i, true)
}

// closesAt says whether a cell can end before position i.
func (s *splitter) closesAt(text []byte, i int) bool {
	for i < len(text) && s.isBlank(text[i]) && !s.endsCell(text[i]) {
		i++
	}
	return i == len(text) || s.endsCell(text[i])
}

func (s *splitter) unquoteAs(text []byte, i int, backslashes bool) (int, error) {
	start := len(s.unquoted)
	for {
		n := bytes.IndexByte(text[i:], '"')
		if s.source != nil && (n < 0 || i+n+1 == len(s.text)) {
			return 0, errNeedMore
		}
		if n < 0 {
			break
		}
		s.unquoted = append(s.unquoted, text[i:i+n]...)
		i += n + 1
		closes := s.closesAt(text, i)
		switch {
		case backslashes && n > 0 && text[i-2] == '\\' && !closes:
			s.unquoted[len(s.unquoted)-1] = '"'
		case !closes && text[i] == '"':
			s.unquoted = append(s.unquoted, '"')
			i++
		case closes || countLineEnds(s.unquoted[start:]) == 0:
			return i, nil
		default: // this quote opens a later cell, and the rows between would be lost
			return 0, s.unclosed()
		}
	}
	return 0, s.unclosed()
}

func (s *splitter) unclosed() error {
	return fmt.Errorf("line %d, column %d: a quote opens and is not closed", s.row.line, len(s.row.cells)+1)
}

func countLineEnds(text []byte) int {
	return max(bytes.Count(text, []byte{'\n'}), bytes.Count(text, []byte{'\r'}))
}
