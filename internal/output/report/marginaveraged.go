package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/margin"
)

// AveragedTail is one of the tails behind an averaged margin.
type AveragedTail struct {
	Law       string `json:"law"`
	Threshold Number `json:"threshold"`
	// Weight is its probability among all the margin's tails.
	Weight Number `json:"weight"`
}

func newAveragedTails(components []margin.Component) (tails []AveragedTail) {
	for _, c := range components {
		tails = append(tails, AveragedTail{c.Law, Number(c.Threshold), Number(c.Weight)})
	}
	return tails
}

func (m Margin) averaged() bool { return m.Family == margin.Averaged }

// tailsText stands for the parameters of an averaged margin. One that was read from a file, or
// whose amounts stop at a limit, has no tails to name.
func (m Margin) tailsText() string {
	if len(m.Tails) == 0 {
		return "follows the data"
	}
	return "tails from " + m.Tails[0].Threshold.amount()
}

// lawsText returns each law with its weight over all thresholds, the heaviest first.
func (m Margin) lawsText() string {
	var laws []AveragedTail
	for _, t := range m.Tails {
		if i := slices.IndexFunc(laws, func(l AveragedTail) bool { return l.Law == t.Law }); i >= 0 {
			laws[i].Weight += t.Weight
		} else {
			laws = append(laws, t)
		}
	}
	slices.SortStableFunc(laws, func(a, b AveragedTail) int { return cmp.Compare(b.Weight, a.Weight) })
	words := make([]string, len(laws))
	for i, l := range laws {
		words[i] = l.Law + " " + l.share()
	}
	return strings.Join(words, ", ")
}

func (t AveragedTail) share() string { return fmt.Sprintf("%.0f%%", 100*t.Weight) }

// tailsCell has all the digits of each tail, as law:threshold:weight.
func (m Margin) tailsCell() string {
	words := make([]string, len(m.Tails))
	for i, t := range m.Tails {
		words[i] = t.Law + ":" + t.Threshold.exact() + ":" + t.Weight.exact()
	}
	return strings.Join(words, " ")
}

// TailWeights returns the weights of the averaged margin's tails, with a row for each threshold
// and a column for each law, header first. It is nil if there are none.
func (c ColumnMargins) TailWeights() (rows [][]string) {
	if c.Averaged == nil || len(c.Averaged.Tails) == 0 {
		return nil
	}
	tails, header := c.Averaged.Tails, []string{"averaged tail above"}
	for _, t := range tails {
		if !slices.Contains(header, t.Law) {
			header = append(header, t.Law)
		}
	}
	rows = [][]string{header}
	for i, t := range tails {
		if i == 0 || t.Threshold != tails[i-1].Threshold {
			rows = append(rows, append([]string{t.Threshold.amount()}, make([]string, len(header)-1)...))
		}
		rows[len(rows)-1][slices.Index(header, t.Law)] = t.share()
	}
	return rows
}
