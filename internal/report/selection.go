package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/selection"
)

// Selection is the document of the command select.
type Selection struct {
	Schema    int       `json:"schema"`
	Data      Data      `json:"data"`
	Criterion string    `json:"criterion"`
	Models    []Ranked  `json:"models"`
	Skipped   []Skipped `json:"skipped"`
	Verdict   string    `json:"verdict"`
	Warnings  []string  `json:"warnings"`
	// Fingerprint identifies the data and options of stored results.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// Ranked is a fit with its value of the criterion.
type Ranked struct {
	Fit
	Score Number `json:"score"`
}

// Skipped is a family that could not be fitted.
type Skipped struct {
	Family string `json:"family"`
	Reason string `json:"reason"`
}

// NewSelection makes the document.
func NewSelection(data Data, r *selection.Result, warnings []string) Selection {
	s := Selection{
		Schema: schema, Data: data, Criterion: string(r.Criterion), Skipped: []Skipped{},
		Verdict: r.Verdict(), Warnings: append([]string{}, warnings...),
	}
	for _, m := range r.Models {
		s.Models = append(s.Models, Ranked{newFit(m.Result, m.Tests), Number(m.Score)})
	}
	for _, skipped := range r.Skipped {
		s.Skipped = append(s.Skipped, Skipped(skipped))
	}
	return s
}

func paramNames(c *copula.Copula) []string {
	names := []string{}
	ranges, _ := c.Family().Ranges(c.Dim()) // the copula exists, so they do
	for _, p := range ranges {
		names = append(names, p.Name)
	}
	return names
}

func (s Selection) records() [][]string {
	records := [][]string{append([]string{"n", "criterion", "rank"}, fitHeader...)}
	for i, m := range s.Models {
		records = append(records, append([]string{strconv.Itoa(s.Data.N), s.Criterion, strconv.Itoa(i + 1)}, m.record()...))
	}
	return records
}

func (s Selection) criterionName() string {
	if s.Criterion == string(selection.Distance) {
		return "score"
	}
	return strings.ToUpper(s.Criterion)
}

func (f Fit) paramsText() string {
	cells := make([]string, len(f.Params))
	for i, p := range f.Params {
		cells[i] = p.format('g', 4)
	}
	return strings.Join(cells, ", ")
}

func (s Selection) text() string {
	name := s.criterionName()
	ranking := [][]string{{"", "family", "parameters", "tau", "distance", "loglik", name, "Δ" + name, ""}}
	tests := [][]string{slices.Concat([]string{"p-values"}, testNames, []string{"  95% interval of tau"})}
	replicates := 0
	for i, m := range s.Models {
		ranking = append(ranking, []string{
			strconv.Itoa(i + 1), m.Family, m.paramsText(), m.Tau.format('f', 3), m.Distance.format('e', 1),
			m.LogLik.format('f', 1), m.Score.format('f', 1), (m.Score - s.Models[0].Score).format('f', 1), m.remark(),
		})
		if m.GOF != nil {
			row := []string{m.Family}
			for _, test := range m.GOF.tests() {
				row = append(row, pValue(test.P))
			}
			if m.Intervals != nil {
				row = append(row, m.Intervals.Tau.text('f', 3))
			}
			tests, replicates = append(tests, row), m.GOF.Replicates
		}
	}
	out := s.Data.text() + "\n" + align("rllrrrrrl", ranking)
	for _, skipped := range s.Skipped {
		out += paragraph("Skipped: " + skipped.Reason)
	}
	if replicates > 0 {
		out += "\n" + align("lrrrrrr", tests) + fmt.Sprintf("(%d bootstrap replicates each)\n", replicates)
	}
	return out + "\n" + paragraph(s.Verdict)
}
