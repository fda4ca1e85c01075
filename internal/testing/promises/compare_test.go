package promises

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A node is a value in a JSON document or a cell of a table.
type node struct {
	kind   string // object, array, string, number, boolean or null
	text   string // of a string or a boolean; an array's length
	number float64
}

func (n node) String() string {
	if n.kind == "number" {
		return fmt.Sprint(n.number)
	}
	return strings.TrimSpace(n.kind + " " + n.text)
}

// A document maps paths, such as .models[0].tau, to what stands there.
type document map[string]node

// parseJSON reads one JSON value, or several in a row as if they were an array.
func parseJSON(t *testing.T, text string) document {
	t.Helper()
	var values []any
	for decoder := json.NewDecoder(strings.NewReader(text)); len(values) == 0 || decoder.More(); {
		var value any
		if err := decoder.Decode(&value); err != nil {
			t.Fatalf("not JSON (%v):\n%s", err, text)
		}
		values = append(values, value)
	}
	doc := document{}
	if len(values) == 1 {
		doc.add("", values[0])
	} else {
		doc.add("", values)
	}
	return doc
}

var decimal = regexp.MustCompile(`\d+\.\d+`)

func (doc document) add(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		doc[path] = node{kind: "object"}
		for key, member := range value {
			doc.add(path+"."+key, member)
		}
	case []any:
		doc[path] = node{kind: "array", text: "of " + strconv.Itoa(len(value))}
		for i, element := range value {
			doc.add(fmt.Sprintf("%s[%d]", path, i), element)
		}
	case float64:
		doc[path] = node{kind: "number", number: value}
	case string:
		if strings.HasSuffix(path, ".tree") { // its parameters are numbers like any other
			for i, text := range decimal.FindAllString(value, -1) {
				number, _ := strconv.ParseFloat(text, 64)
				doc.add(fmt.Sprintf("%s(%d)", path, i), number)
			}
			value = decimal.ReplaceAllString(value, "#")
		}
		doc[path] = node{kind: "string", text: value}
	case bool:
		doc[path] = node{kind: "boolean", text: strconv.FormatBool(value)}
	default:
		doc[path] = node{kind: "null"}
	}
}

// parseCSV reads a table as an array of rows, keyed by the header.
func parseCSV(t *testing.T, text string) document {
	t.Helper()
	rows := records(t, text)
	doc := document{"": {kind: "array", text: "of " + strconv.Itoa(len(rows)-1)}}
	for i, row := range rows[1:] {
		for j, cell := range row {
			path := fmt.Sprintf("[%d].%s", i, rows[0][j])
			if number, err := strconv.ParseFloat(cell, 64); err == nil && !math.IsNaN(number) {
				doc.add(path, number)
			} else {
				doc.add(path, cell)
			}
		}
	}
	return doc
}

// prose matches the paths of sentences, which may be reworded.
var prose = regexp.MustCompile(`\.(warnings|verdict|reason)\b`)

func (doc document) without(paths *regexp.Regexp) document {
	rest := maps.Clone(doc)
	maps.DeleteFunc(rest, func(path string, _ node) bool { return paths.MatchString(path) })
	return rest
}

// departures lists what got lacks of want, or has otherwise. It may have more keys.
// A p-value is a count of replicates, so no tolerance applies to it.
func departures(got, want document, tolerance float64) (found []string) {
	for _, path := range slices.Sorted(maps.Keys(want)) {
		w := want[path]
		g, present := got[path]
		size := max(math.Abs(w.number), smallest)
		if figure, isError := strings.CutSuffix(path, ".error"); isError {
			size = max(size, smallest*math.Abs(want[figure+".value"].number))
		}
		switch {
		case !present:
			found = append(found, path+" is missing")
		case g == w:
		case g.kind == "number" && w.kind == "number" && !strings.HasSuffix(path, ".p") &&
			math.Abs(g.number-w.number) <= tolerance*size:
		default:
			found = append(found, fmt.Sprintf("%s is %v, was %v", path, g, w))
		}
	}
	return found
}

// smallest is the size below which a tolerance stops shrinking: a number near
// zero is a difference of larger ones, and carries their rounding. So does a
// figure's error, where it is below that share of the figure.
const smallest = 1e-3

func expect(t *testing.T, what string, got, want document, tolerance float64) {
	t.Helper()
	for _, departure := range departures(got, want, tolerance) {
		t.Errorf("%s: %s", what, departure)
	}
}

func TestTreesAndErrorsAreComparedAsNumbers(t *testing.T) {
	want := parseJSON(t, `{"tree": "joe(2.5; 1, 2)", "value": 1000, "error": 1e-4}`)
	for text, count := range map[string]int{
		`{"tree": "joe(2.5000001; 1, 2)", "value": 1000, "error": 1.001e-4}`: 0,
		`{"tree": "joe(2.5001; 1, 2)", "value": 1000, "error": 1e-4}`:        1,
		`{"tree": "joe(2.5; 1, 3)", "value": 1000, "error": 1.1e-4}`:         2,
	} {
		if found := departures(parseJSON(t, text), want, 1e-6); len(found) != count {
			t.Errorf("%s: found %q, want %d", text, found, count)
		}
	}
}

func TestDeparturesAreFound(t *testing.T) {
	want := parseJSON(t, `{"a": [1, "x"], "p": 0.5, "b": null}`)
	for text, count := range map[string]int{
		`{"a": [1.0000001, "x"], "p": 0.5, "b": null, "new": 1}`: 0,
		`{"a": [1.00001, "x"], "p": 0.5, "b": null}`:             1,
		`{"a": [1, "x"], "p": 0.50000001, "b": null}`:            1,
		`{"a": [1, "y"], "p": 0.5, "b": null}`:                   1,
		`{"a": ["1", "x"], "p": 0.5, "b": null}`:                 1,
		`{"a": [1, "x", 2], "p": 0.5, "b": null}`:                1,
		`{"a": [1, "x"], "p": 0.5}`:                              1,
	} {
		if found := departures(parseJSON(t, text), want, 1e-6); len(found) != count {
			t.Errorf("%s: found %q, want %d", text, found, count)
		}
	}
}
