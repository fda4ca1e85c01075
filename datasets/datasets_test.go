package datasets_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/datasets"
)

func TestColumnsMatchTheRPackages(t *testing.T) {
	tests := []struct {
		name, column string
		rows, zeros  int
		sum          float64
	}{
		{"loss", "loss", 1500, 0, 61812637},
		{"loss", "alae", 1500, 0, 18882244},
		{"loss", "censored", 1500, 1500 - 34, 34},
		{"danish", "building", 2167, 177, 3953.49224794},
		{"danish", "contents", 2167, 488, 2857.2856555125},
		{"danish", "profits", 2167, 1551, 524.708439554},
		{"danish", "total", 2167, 0, 7335.486354},
	}
	for _, test := range tests {
		d, err := datasets.Lookup(test.name)
		if err != nil {
			t.Fatal(err)
		}
		m, err := d.Matrix(test.column)
		if err != nil {
			t.Fatal(err)
		}
		values := mat.Col(nil, 0, m)
		rows := len(values)
		zeros := rows - len(slices.DeleteFunc(values, func(v float64) bool { return v == 0 }))
		if sum := mat.Sum(m); rows != test.rows || zeros != test.zeros || math.Abs(sum-test.sum) > 1e-9 {
			t.Errorf("got %d rows, %d zeros and sum %v; want %+v", rows, zeros, sum, test)
		}
	}
}

func TestEveryDatasetIsDescribedAndLoads(t *testing.T) {
	for _, d := range datasets.All() {
		if slices.Contains([]string{d.Title, d.Source, d.Credit, d.Terms}, "") || len(d.Traps) == 0 {
			t.Errorf("incomplete description: %+v", d)
		}
		m, err := d.Matrix()
		if err != nil {
			t.Fatal(err)
		}
		text, err := io.ReadAll(d.CSV())
		if err != nil {
			t.Fatal(err)
		}
		fileRows := strings.Count(string(text), "\n") - 1
		if rows, columns := m.Dims(); rows != fileRows || columns != len(d.Columns) {
			t.Errorf("%s: got %d × %d, want %d × %d", d.Name, rows, columns, fileRows, len(d.Columns))
		}
	}
}

func TestBadRequests(t *testing.T) {
	if _, err := datasets.Lookup("iris"); err == nil || !strings.Contains(err.Error(), "loss, danish") {
		t.Errorf("got %v, want the list of names", err)
	}
	if _, err := (datasets.Dataset{}).Matrix(); err == nil {
		t.Error("the zero Dataset gave a matrix")
	}
	for _, column := range []string{"date", "absent"} {
		if _, err := (datasets.Dataset{Name: "danish"}).Matrix(column); err == nil || !strings.Contains(err.Error(), column) {
			t.Errorf("got %v, want an error naming %q", err, column)
		}
	}
}

func TestMatrixAgreesWithTheReaderOfFiles(t *testing.T) {
	danish := datasets.Dataset{Name: "danish"}
	for _, columns := range [][]string{nil, {"5", " Building"}, {"total", "TOTAL"}, {"0", "2"}, {"6", "2"}} {
		want, wantErr := datafile.ReadFrom(t.Context(), danish.CSV(), datafile.Options{Columns: columns})
		got, err := danish.Matrix(columns...)
		if (err == nil) != (wantErr == nil) || err == nil && !mat.Equal(got, want.Matrix()) {
			t.Errorf("%q: the results differ; the errors are %v and %v", columns, err, wantErr)
		}
	}
}
