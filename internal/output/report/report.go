// Package report turns results into documents, and documents into text, JSON,
// CSV and HTML. The JSON keys are a contract: add to them, never rename them.
package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf8"
)

// schema is the version of the JSON documents.
const schema = 1

// A Format is a way to write documents.
type Format string

// The formats.
const (
	Text   Format = "text"
	JSON   Format = "json"
	CSV    Format = "csv"
	Bundle Format = "bundle" // all three in one JSON object
)

// A Document is the result of a command.
type Document interface {
	text() string
	// records returns a header and rows for CSV.
	records() [][]string
}

// Write writes the document in the format. JSON takes one line.
func Write(w io.Writer, format Format, doc Document) error {
	if format == Bundle {
		return writeBundle(w, doc)
	}
	if rows, ok := doc.(Rows); ok {
		if err := WriteHeader(w, rows.Names); err != nil {
			return err
		}
		return WriteRows(w, rows.Values)
	}
	switch format {
	case JSON:
		var line bytes.Buffer
		encoder := json.NewEncoder(&line)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(doc); err != nil {
			return err
		}
		_, err := w.Write(escapeControls(line.Bytes()))
		return err
	case CSV:
		return writeRecords(w, doc.records())
	}
	_, err := io.WriteString(w, doc.text())
	return err
}

// escapeControls escapes, in JSON, the control characters that its encoder lets through.
func escapeControls(text []byte) []byte {
	if !bytes.ContainsFunc(text, func(r rune) bool { return r != '\n' && steers(r) }) {
		return text
	}
	var out []byte
	for _, r := range string(text) {
		if r != '\n' && steers(r) {
			out = fmt.Appendf(out, `\u%04x`, r)
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}
