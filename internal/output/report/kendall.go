package report

import (
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// Kendall is the document of the command kendall.
type Kendall struct {
	Schema int      `json:"schema"`
	Data   Data     `json:"data"`
	At     []Number `json:"at"`
	Values []Number `json:"values"`
	// Tau is the mean of the pairs' τ-b.
	Tau      Number     `json:"tau"`
	TauPairs [][]Number `json:"tau_matrix"`
	Warnings []string   `json:"warnings"`
}

// NewKendall makes the document from K_n's values and the matrix of τ-b.
func NewKendall(data Data, at, values []float64, tau [][]float64, warnings []string) Kendall {
	k := Kendall{Schema: schema, Data: data, At: Numbers(at), Values: Numbers(values), Warnings: append([]string{}, warnings...)}
	for a, row := range tau {
		k.TauPairs = append(k.TauPairs, Numbers(row))
		for _, value := range row[:a] {
			k.Tau += Number(value)
		}
	}
	k.Tau /= Number(len(tau) * (len(tau) - 1) / 2)
	return k
}

func (k Kendall) records() [][]string {
	records := [][]string{{"w", "K_n"}}
	for i, w := range k.At {
		records = append(records, []string{w.exact(), k.Values[i].exact()})
	}
	return records
}

func (k Kendall) text() string {
	rows := [][]string{{"w", "K_n(w)"}}
	for i, w := range k.At {
		rows = append(rows, []string{w.exact(), k.Values[i].format('f', 6)})
	}
	out := k.Data.text() + "\n" + align("lr", rows) + "\n"
	const widest = 12
	if k.Data.Dim == 2 {
		return out + "Kendall's tau-b: " + k.Tau.format('f', 10) + "\n"
	}
	out += "Kendall's tau-b, mean over the pairs: " + k.Tau.format('f', 10) + "\n"
	if k.Data.Dim > widest {
		return out
	}
	return out + "\n" + tauTable("", k.Data.Columns, k.TauPairs)
}

// tauTable lays out a matrix of τ, with a word in its corner.
func tauTable(corner string, names []string, taus [][]Number) string {
	rows := [][]string{append([]string{corner}, names...)}
	for a, row := range taus {
		rows = append(rows, append([]string{names[a]}, lists.Map(row, func(tau Number) string { return tau.format('f', 3) })...))
	}
	return align("l"+strings.Repeat("r", len(taus)), rows)
}
