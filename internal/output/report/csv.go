package report

import (
	"encoding/csv"
	"io"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
)

func writeRecords(w io.Writer, records [][]string) error {
	return csv.NewWriter(w).WriteAll(records)
}

// inert keeps a spreadsheet from taking a name for a formula.
func inert(name string) string {
	name = Printable(name)
	if trimmed := strings.TrimLeft(name, " "); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + name
	}
	return name
}

// WriteHeader writes the names of columns as a line of CSV.
func WriteHeader(w io.Writer, names []string) error {
	return writeRecords(w, [][]string{lists.Map(names, inert)})
}

// Rows is a table of numbers, which is written as CSV whatever the format.
type Rows struct {
	Names  []string
	Values *mat.Dense
}

func (r Rows) text() string { return "" }

func (r Rows) records() [][]string {
	n, _ := r.Values.Dims()
	records := [][]string{lists.Map(r.Names, inert)}
	for i := range n {
		records = append(records, exactCells(r.Values.RawRowView(i)))
	}
	return records
}

// WriteRows writes the rows as CSV, with the shortest digits that read back
// exactly. NaN is an empty cell.
func WriteRows(w io.Writer, rows *mat.Dense) error {
	const flushAt = 1 << 16
	n, _ := rows.Dims()
	var buffer []byte
	for i := range n {
		for _, v := range rows.RawRowView(i) {
			if Number(v).exists() {
				buffer = Number(v).append(buffer)
			}
			buffer = append(buffer, ',')
		}
		buffer[len(buffer)-1] = '\n'
		if len(buffer) >= flushAt || i == n-1 {
			if _, err := w.Write(buffer); err != nil {
				return err
			}
			buffer = buffer[:0]
		}
	}
	return nil
}
