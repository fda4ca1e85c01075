package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
)

// csvRows streams the records of comma-separated text.
type csvRows struct {
	header []string
	reader *csv.Reader
}

func newCSVRows(r io.Reader) (*csvRows, error) {
	const byteOrderMark = "\ufeff"
	buffered := bufio.NewReaderSize(r, 1<<16)
	start, err := buffered.Peek(len(byteOrderMark))
	if string(start) == byteOrderMark {
		_, err = buffered.Discard(len(byteOrderMark))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}

	rows := &csvRows{reader: csv.NewReader(buffered)}
	rows.reader.ReuseRecord = true
	rows.reader.TrimLeadingSpace = true
	names, _, err := rows.next()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("no data: the input is empty")
	}
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		rows.header = append(rows.header, strings.TrimSpace(name))
	}
	return rows, nil
}

// next returns a record, valid until the next call, and the line it starts on.
func (r *csvRows) next() (cells []string, line int, err error) {
	cells, err = r.reader.Read()
	if err == nil {
		line, _ = r.reader.FieldPos(0)
		return cells, line, nil
	}
	syntax, ok := errors.AsType[*csv.ParseError](err)
	switch {
	case !ok:
		return nil, 0, err
	case errors.Is(err, csv.ErrFieldCount):
		return nil, 0, fmt.Errorf("line %d, column %d: the header has %d columns but this row has %d",
			syntax.StartLine, min(len(cells), len(r.header))+1, len(r.header), len(cells))
	default:
		return nil, 0, fmt.Errorf("line %d, column %d: %w", syntax.StartLine, len(cells)+1, syntax.Err)
	}
}
