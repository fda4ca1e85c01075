package datafile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/pseudoobs"
)

func TestTruncatedDataHasEntriesAndNoRanks(t *testing.T) {
	data, err := datafile.ReadFrom(t.Context(), strings.NewReader("a,ded,b\n5,1,3\n7,2,1\n4,4,8\n"),
		datafile.Options{Truncated: map[string]string{"a": "ded"}})
	if err != nil {
		t.Fatal(err)
	}
	data.Entries()[0][0] = 99 // a copy
	if got := fmt.Sprint(data.Names(), data.Entries()); got != "[a b] map[0:[1 2 4]]" {
		t.Errorf("got %s", got)
	}
	if _, err := data.Rank(pseudoobs.Options{}); err == nil || !strings.Contains(err.Error(), "ranks cannot allow for the truncation") {
		t.Errorf("got %v", err)
	}
}
