package table

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"regexp"
	"sync"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	rowsMargin     = 1.1 // on the number of rows foreseen from the first lines, as later ones may be shorter
	preambleLines  = 4   // the text read ahead for guessing is at most this many of the longest lines allowed
	rowsToScore    = 200 // for each delimiter tried; enough to outweigh titles
	regularPercent = 90  // of rows must have one width; the rest may be titles and notes
)

// sepLine matches the line by which Excel is told the delimiter.
var sepLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?i)"?sep=([\t -~])"?[,;\t ]*[\r\n]`)
})

func readText(ctx context.Context, in input, start string, opts Options) (*Frame, error) {
	file := in.file
	r, recoded, err := decoded(in.stream, opts.Encoding, start)
	if err != nil {
		return nil, err
	}
	s := &splitter{source: r, limits: opts.Limits, delimiter: opts.Delimiter}
	if err := s.passPreamble(opts.Skip); err != nil {
		return nil, err
	}
	head := s.text[s.at:]
	s.delimiter = cmp.Or(s.delimiter, guessDelimiter(head, opts.Limits))
	from := origin{unit: "line", delimiter: s.delimiter, packed: in.archives > 0}
	if file != nil && !recoded && len(head) > 0 && opts.Range == nil {
		from.expectedRows = int(float64(file.Size())/float64(len(head))*float64(countLineEnds(head)+1)*rowsMargin) + 1
		if from.expectedRows > opts.Limits.Rows && s.source != nil {
			if from.expectedRows, err = countLines(cancellable{ctx, file}, opts.Limits); err != nil {
				return nil, err
			}
		}
	}
	if in.again != nil && opts.Range == nil {
		from.countRows = func() (int, error) {
			again, err := in.again()
			if err != nil {
				return 0, err
			}
			return countLines(cancellable{ctx, again}, opts.Limits)
		}
	}
	frame, err := readRows(ctx, s, from, opts)
	if err == nil && s.legacyLine > 0 {
		frame.Notes = append(frame.Notes, message.New("line %d is not UTF-8, so the text was read as Windows-1252; %v overrides this", s.legacyLine, message.Encoding))
	}
	return frame, err
}

// passPreamble passes a byte-order mark, skipped lines and a sep= line, and
// buffers enough of what follows to guess its form.
func (s *splitter) passPreamble(skip int) error {
	if err := s.fill(); err != nil {
		return err
	}
	for bytes.HasPrefix(s.text[s.at:], []byte(byteOrderMark)) {
		s.at += len(byteOrderMark)
	}
	if err := checkIsText(string(s.text[s.at:min(len(s.text), s.at+sniffBytes)])); err != nil {
		return err
	}
	if match := sepLine().FindSubmatch(s.text[s.at:]); match != nil {
		s.delimiter, skip = cmp.Or(s.delimiter, match[1][0]), max(skip, 1)
	}
	for range skip {
		if r, err := s.read(false); r == nil {
			return err
		}
	}
	for s.source != nil && countLineEnds(s.text[s.at:]) < fewestSampleRows && len(s.text)-s.at < preambleLines*s.limits.lineBytes() {
		if err := s.fill(); err != nil {
			return err
		}
	}
	return nil
}

// countLines refuses a file that is far too long before any of it is stored.
func countLines(r io.Reader, limits Limits) (int, error) {
	s := &splitter{source: r}
	lines := 1
	for s.source != nil {
		s.at = len(s.text)
		if err := s.fill(); err != nil {
			return 0, err
		}
		if lines += countLineEnds(s.text); lines-sampleRows > limits.Rows {
			return 0, limits.tooManyRows()
		}
	}
	return lines, nil
}

// guessDelimiter picks the delimiter that leaves the most digits in cells that
// are numbers: a wrong one glues numbers together or cuts them at a decimal comma.
func guessDelimiter(head []byte, limits Limits) byte {
	best, bestScore, spacesAreText := byte(','), 0, false
	if i := bytes.IndexAny(head, "\t;|,\r\n"); i >= 0 && head[i] != '\r' && head[i] != '\n' {
		best = head[i] // for rows with fewer than two numbers
	}
	for _, delimiter := range []byte("\t;|, ") {
		if delimiter == ' ' && spacesAreText || delimiter != ' ' && bytes.IndexByte(head, delimiter) < 0 {
			continue
		}
		score, regular := scoreDelimiter(&splitter{text: head, delimiter: delimiter, limits: limits})
		if score > bestScore {
			best, bestScore = delimiter, score
		}
		spacesAreText = spacesAreText || regular && delimiter != ','
	}
	return best
}

// scoreDelimiter also says whether nearly all rows with numbers have one width.
func scoreDelimiter(s *splitter) (score int, regular bool) {
	digitsByWidth, rowsByWidth, rows := map[int]int{}, map[int]int{}, 0
	for seen := 0; seen < rowsToScore; {
		r, err := s.next()
		if err != nil && len(s.row.cells) > s.limits.Columns {
			return len(s.row.cells), false // so that the limit is reported
		}
		if r == nil {
			break
		}
		if r.filled() == 0 || r.hashed && len(r.cells[0]) == 1 {
			continue
		}
		if !r.hashed {
			seen++
		}
		if digits := digitsInNumbers(r, s.delimiter); digits > 0 && r.filled() > 1 {
			digitsByWidth[len(r.cells)] += digits
			rowsByWidth[len(r.cells)]++
			rows++
		}
	}
	width := commonest(rowsByWidth)
	return digitsByWidth[width], rows > 0 && 100*rowsByWidth[width] >= regularPercent*rows
}

func digitsInNumbers(r *row, delimiter byte) (digits int) {
	for _, cell := range r.cells {
		switch {
		case isNumber(cell):
			digits += lists.Count(cell, isDigit)
		case delimiter == ' ' && bytes.ContainsAny(cell, ",;|"):
			return 0
		}
	}
	return digits
}

// commonest returns the key with the highest count, and the larger of equals.
func commonest(counts map[int]int) (best int) {
	for key, count := range counts {
		if count > counts[best] || count == counts[best] && key > best {
			best = key
		}
	}
	return best
}
