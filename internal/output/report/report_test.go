package report

import (
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
)

// holds reports whether got has every key and value of want.
func holds(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		for key, value := range want {
			if other, ok := got[key]; !ok || !holds(other, value) {
				return false
			}
		}
		return true
	case []any:
		got, _ := got.([]any)
		for i := range want {
			if len(got) != len(want) || !holds(got[i], want[i]) {
				return false
			}
		}
		return got != nil
	}
	return reflect.DeepEqual(got, want)
}

// The file stays in testdata for good: every release must read it whole, and
// keep its keys.
func TestStoredResultsOfSchema1OpenWhole(t *testing.T) {
	stored, err := os.ReadFile("testdata/results-schema1.json")
	if err != nil {
		t.Fatal(err)
	}
	var doc Selection
	var want, got any
	var written strings.Builder
	if err := errors.Join(json.Unmarshal(stored, &doc), json.Unmarshal(stored, &want)); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(Write(&written, JSON, doc), json.Unmarshal([]byte(written.String()), &got)); err != nil {
		t.Fatal(err)
	}
	if !holds(got, want) {
		t.Errorf("wrote\n%s\nafter reading\n%s", written.String(), stored)
	}
}
