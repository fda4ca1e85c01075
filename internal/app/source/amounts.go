package source

import (
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/margin"
)

// Amounts returns each column of a table with how it was observed. The samples
// share the table's memory, so they must not be changed.
func Amounts(t *table.Table) ([]margin.Sample, error) {
	censored, err := t.Censored()
	if err != nil {
		return nil, err
	}
	samples, entries := make([]margin.Sample, len(t.Columns)), t.Entries()
	for j, values := range t.Columns {
		samples[j] = margin.Sample{Name: t.Names[j], Values: values, Censored: censored[j], Entry: entries[j]}
	}
	return samples, nil
}
