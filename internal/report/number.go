// Package report turns results into documents, and documents into text, JSON
// and CSV. The JSON keys are a contract: add to them, never rename them.
package report

import (
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"
)

// schema is the version of the JSON documents.
const schema = 1

// A Number is a float whose infinities are the JSON strings "Inf" and "-Inf".
// NaN stands for what does not exist, and is null.
type Number float64

var absent = Number(math.NaN())

func (n Number) exists() bool { return !math.IsNaN(float64(n)) }

// MarshalJSON writes the shortest digits that read back exactly.
func (n Number) MarshalJSON() ([]byte, error) {
	switch {
	case !n.exists():
		return []byte("null"), nil
	case math.IsInf(float64(n), 0):
		return strconv.AppendQuote(nil, n.exact()), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON undoes MarshalJSON.
func (n *Number) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case "null":
		*n = absent
	case `"Inf"`:
		*n = Number(math.Inf(1))
	case `"-Inf"`:
		*n = Number(math.Inf(-1))
	default:
		return json.Unmarshal(text, (*float64)(n))
	}
	return nil
}

// exact returns all the digits, or nothing if n does not exist.
func (n Number) exact() string {
	if !n.exists() {
		return ""
	}
	if size := math.Abs(float64(n)); size >= 1e-5 && size < 1e21 {
		return n.format('f', -1)
	}
	return n.format('g', -1)
}

// format is strconv's, with a dash for what does not exist.
func (n Number) format(verb byte, digits int) string {
	switch {
	case !n.exists():
		return "-"
	case math.IsInf(float64(n), 1):
		return "Inf"
	}
	text := strconv.FormatFloat(float64(n), verb, digits, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-") // what rounds to zero has no sign
	}
	return text
}

// Numbers converts floats; the result is never nil.
func Numbers(values []float64) []Number {
	numbers := make([]Number, len(values))
	for i, v := range values {
		numbers[i] = Number(v)
	}
	return numbers
}

// A Format is a way to write documents.
type Format string

// The formats.
const (
	Text Format = "text"
	JSON Format = "json"
	CSV  Format = "csv"
)

// A Document is the result of a command.
type Document interface {
	text() string
	// records returns a header and rows for CSV.
	records() [][]string
}

// Write writes the document in the format. JSON takes one line.
func Write(w io.Writer, format Format, doc Document) error {
	switch format {
	case JSON:
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(doc)
	case CSV:
		return writeRecords(w, doc.records())
	}
	_, err := io.WriteString(w, doc.text())
	return err
}
