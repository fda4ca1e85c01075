package datafile_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/pseudoobs"
)

func TestEventsAndEmptyCells(t *testing.T) {
	const text = "a,b,c,dead\n1,5,2,1\n3,,9,0\n2,7,4,1\n4,1,3,1\n"
	data, err := datafile.ReadFrom(t.Context(), strings.NewReader(text), datafile.Options{Event: map[string]string{"a": "dead"}, Missing: "keep"})
	if err != nil {
		t.Fatal(err)
	}
	if got := data.Censored()[0]; !slices.Equal(got, []bool{false, true, false, false}) || !math.IsNaN(data.Matrix().At(1, 1)) {
		t.Errorf("got the flags %v and the cell %v", got, data.Matrix().At(1, 1))
	}
	if _, err := data.Rank(pseudoobs.Options{}); err != nil {
		t.Error(err)
	}
	if _, err := datafile.ReadFrom(t.Context(), strings.NewReader(text), datafile.Options{Missing: "fill"}); err == nil {
		t.Error("an unknown word for Missing was accepted")
	}
}
