package datafile_test

import (
	"slices"
	"testing"

	"github.com/fitcop/fitcop/datafile"
)

func TestAFolderOfParquetParts(t *testing.T) {
	data, err := datafile.Read(t.Context(), "../internal/input/table/testdata/files/partitioned", datafile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(data.Names(), []string{"nul", "f32"}) {
		t.Errorf("got %q", data.Names())
	}
}
