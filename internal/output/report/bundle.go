package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
)

// A bundle holds one result in all three formats, for programs that show it as well as use it.
type bundle struct{ text, csv, json bytes.Buffer }

// write leaves the CSV null if the result has no single table.
func (b *bundle) write(w io.Writer, hasTable bool) error {
	out := struct {
		Schema  int               `json:"schema"`
		Text    string            `json:"text"`
		CSV     *string           `json:"csv"`
		Results []json.RawMessage `json:"results"`
	}{Schema: schema, Text: b.text.String(), Results: []json.RawMessage{}}
	if hasTable {
		out.CSV = new(b.csv.String())
	}
	for line := range bytes.Lines(b.json.Bytes()) {
		out.Results = append(out.Results, line)
	}
	return json.NewEncoder(w).Encode(out)
}

func writeBundle(w io.Writer, doc Document) error {
	var b bundle
	if err := errors.Join(Write(&b.text, Text, doc), Write(&b.csv, CSV, doc), Write(&b.json, JSON, doc)); err != nil {
		return err
	}
	return b.write(w, true)
}

// A bundledBatch gathers a batch's entries in all three formats.
type bundledBatch struct {
	bundle
	asText, asCSV, asJSON *Batch
	ragged                bool // the groups have different columns
}

func newBundledBatch() *bundledBatch {
	b := new(bundledBatch)
	b.asText, b.asCSV, b.asJSON = NewBatch(&b.text, Text, nil), NewBatch(&b.csv, CSV, nil), NewBatch(&b.json, JSON, nil)
	return b
}

func (b *bundledBatch) add(e Entry) error {
	b.ragged = b.ragged || b.asCSV.Add(e) != nil
	return errors.Join(b.asText.Add(e), b.asJSON.Add(e))
}

func (b *bundledBatch) close(w io.Writer) error {
	if err := errors.Join(b.asText.Close(), b.asCSV.Close(), b.asJSON.Close()); err != nil {
		return err
	}
	return b.write(w, !b.ragged)
}
