package report

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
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
	header := make([]string, len(names))
	for j, name := range names {
		header[j] = inert(name)
	}
	return writeRecords(w, [][]string{header})
}

// WriteRows writes the rows as CSV, with the shortest digits that read back
// exactly.
func WriteRows(w io.Writer, rows *mat.Dense) error {
	const flushAt = 1 << 16
	n, _ := rows.Dims()
	var buffer []byte
	for i := range n {
		for _, v := range rows.RawRowView(i) {
			buffer = append(strconv.AppendFloat(buffer, v, 'g', -1, 64), ',')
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
