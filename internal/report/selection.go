package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/verdict"
	"github.com/fitcop/fitcop/selection"
)

// Selection is the document of the command select.
type Selection struct {
	Schema    int        `json:"schema"`
	Data      Data       `json:"data"`
	Criterion string     `json:"criterion"`
	Models    []Ranked   `json:"models"`
	Skipped   []Skipped  `json:"skipped"`
	Likeliest *Likeliest `json:"likeliest"`
	Verdict   string     `json:"verdict"`
	Warnings  []string   `json:"warnings"`
	// Fingerprint identifies the data and options of stored results.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// Ranked is a fit with its value of the criterion.
type Ranked struct {
	Fit
	Score Number `json:"score"`
	// SameAs is the candidate that the fit has collapsed onto, if any.
	SameAs *string `json:"same_as"`
}

func (m Ranked) sameAs() string {
	if m.SameAs == nil {
		return ""
	}
	return *m.SameAs
}

// remark puts a collapse before the boundary, which it explains.
func (m Ranked) remark() string {
	if m.SameAs != nil {
		return "same as " + *m.SameAs
	}
	return m.Fit.remark()
}

// Likeliest is the model that maximising the likelihoods would put first.
type Likeliest struct {
	Family string   `json:"family"`
	Params []Number `json:"params"`
	Score  Number   `json:"score"`
	// BestScore is that of the first of the models, at its own maximum.
	BestScore Number `json:"best_score"`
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
		ranked := Ranked{Fit: newFit(m.Result, m.Tests), Score: Number(m.Score)}
		if m.SameAs != "" {
			ranked.SameAs = &m.SameAs
		}
		s.Models = append(s.Models, ranked)
	}
	if l := r.Likeliest; l != nil {
		s.Likeliest = &Likeliest{l.Copula.Family().Name(), Numbers(l.Copula.Params()), Number(l.Score), Number(l.BestScore)}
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

// laterColumns returns the names and the cells of the columns that follow fitHeader.
func (m Ranked) laterColumns() (names, cells []string) {
	names, cells = m.Fit.laterColumns()
	return slices.Insert(names, 0, "same_as"), slices.Insert(cells, 0, inert(m.sameAs()))
}

func (s Selection) laterWidth() int {
	names, _ := Ranked{}.laterColumns()
	return len(names)
}

func (s Selection) records() [][]string {
	names, _ := Ranked{}.laterColumns()
	records := [][]string{slices.Concat([]string{"n", "criterion", "rank"}, fitHeader, names)}
	for i, m := range s.Models {
		_, cells := m.laterColumns()
		records = append(records, slices.Concat([]string{strconv.Itoa(s.Data.N), s.Criterion, strconv.Itoa(i + 1)}, m.record(), cells))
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
			for _, name := range testNames {
				row = append(row, pValue(m.GOF.test(name).P))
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
		out += "\n" + align("l"+strings.Repeat("r", len(tests[0])-1), tests) + fmt.Sprintf("(%d bootstrap replicates each)\n", replicates)
	}
	return out + "\n" + paragraph(s.Verdict)
}

var _ digested = Selection{}

func (s Selection) digest() digest {
	best, n := s.Models[0], strconv.Itoa(s.Data.N)
	var next, lead, p, remark string
	if at := slices.IndexFunc(s.Models[1:], func(m Ranked) bool { return m.SameAs == nil }); at >= 0 {
		next, lead = s.Models[1+at].Family, (s.Models[1+at].Score-best.Score).format('f', 1)
	}
	if best.GOF != nil {
		p = pValue(best.GOF.test(combined).P)
	}
	if s.Likeliest != nil {
		remark = s.Likeliest.Family + " is first by likelihood"
	}
	params, tau, standing := best.paramsText(), best.Tau.format('f', 3), best.GOF.standing()
	return digest{
		title: "Copula fits",
		note: "p is the combined test of the best model, and the lead is its margin over the next distinct model in the criterion. " +
			"Even if every model is right, about one group in twenty is rejected.",
		lines: [][]cell{{
			{Heading: "n", Value: n}, {Heading: "best", Value: best.Family, Left: true}, {Heading: "parameters", Value: params, Left: true},
			{Heading: "tau", Value: tau}, {Heading: "next", Value: next, Left: true}, {Heading: "lead", Value: lead}, {Heading: "p", Value: p},
			{Heading: verdictHeading, Value: string(standing), Left: true}, {Value: remark, Left: true},
		}},
		pageLines: [][]cell{{
			{Heading: "Best model", Value: best.Family, Left: true, Aside: remark},
			{Heading: "At 5%", Value: string(standing), Left: true, Flagged: standing == verdict.Rejected},
			{Heading: "p", Value: p}, {Heading: "Rows", Value: n}, {Heading: "Parameters", Value: params}, {Heading: "τ", Value: tau},
			{Heading: "Next", Value: next, Left: true}, {Heading: "Lead", Value: lead},
		}},
	}
}
