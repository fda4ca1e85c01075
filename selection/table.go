package selection

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

// String returns the ranking as a table, followed by the verdict.
func (r *Result) String() string {
	if r == nil || len(r.Models) == 0 {
		return "no models"
	}
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	// Writing to memory cannot fail.
	_, _ = fmt.Fprintf(table, "\tmodel\ttau\t%s\tp\n", r.Criterion)
	for i, m := range r.Ranking() {
		p := "-"
		if m.Tests != nil {
			p = fmt.Sprintf("%.3f", m.Tests.Combined.P)
		}
		if m.SameAs != "" {
			p += "  same as " + m.SameAs
		}
		_, _ = fmt.Fprintf(table, "%d\t%v\t%.3f\t%.1f\t%s\n", i+1, m.model(), m.tau(), m.Score, p)
	}
	_ = table.Flush()
	return out.String() + r.Verdict()
}
