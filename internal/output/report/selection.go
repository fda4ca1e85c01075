package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/selection"
)

// Selection is the document of the command select.
type Selection struct {
	Schema    int      `json:"schema"`
	Data      Data     `json:"data"`
	Criterion string   `json:"criterion"`
	Models    []Ranked `json:"models"`
	Others    []Ranked `json:"others"`
	// Best is the family that is best of Models and Others. Results of the first release lack it.
	Best      string     `json:"best"`
	Skipped   []Skipped  `json:"skipped"`
	Likeliest *Likeliest `json:"likeliest"`
	Verdict   string     `json:"verdict"`
	Warnings  []string   `json:"warnings"`
	// Fingerprint identifies the data and options of stored results.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Wording is that of the notes which only the text has.
	Wording message.Wording `json:"-"`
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
	remark := m.Fit.remark()
	if m.SameAs != nil {
		remark = "same as " + *m.SameAs
	}
	if m.Rough {
		return strings.TrimSuffix("rough, "+remark, ", ")
	}
	return remark
}

var roughNote = message.New("A bound on the BIC kept a rough fit from a leading place, so it was left at its pilot; %v finishes it.", message.Flag("exact"))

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
	s.Models, s.Others, s.Best = newRanking(r.Models, data.Columns), newRanking(r.Others, data.Columns), r.Best().Name()
	if l := r.Likeliest; l != nil {
		s.Likeliest = &Likeliest{l.Copula.Family().Name(), Numbers(l.Copula.Params()), Number(l.Score), Number(l.BestScore)}
	}
	s.Skipped = append(s.Skipped, lists.Map(r.Skipped, func(skipped selection.Skipped) Skipped { return Skipped(skipped) })...)
	return s
}

func newRanking(models []selection.Model, names []string) []Ranked {
	ranking := []Ranked{}
	for _, m := range models {
		ranked := Ranked{Fit: newFit(m.Result, m.Tests, names), Score: Number(m.Score)}
		if m.SameAs != "" {
			ranked.SameAs = &m.SameAs
		}
		ranking = append(ranking, ranked)
	}
	return ranking
}

// all returns the models of all kinds, best first.
func (s Selection) all() []Ranked {
	return verdict.Order(s.Models, s.Others, func(m Ranked) (float64, bool) { return float64(m.Score), m.SameAs == nil })
}

// tree returns the structure of the tree among the Others, unless it has only one node.
func (s Selection) tree() Structure {
	for _, m := range s.Others {
		if len(m.Nodes) > 1 {
			return m.Structure
		}
	}
	return Structure{}
}

// testsRun returns the names of the tests that ran for any of the fits.
func testsRun(fits ...Fit) []string {
	return slices.DeleteFunc(slices.Clone(testNames), func(name string) bool {
		return !slices.ContainsFunc(fits, func(f Fit) bool { return f.GOF.test(name).P.exists() })
	})
}

func (s Selection) testsRun() []string {
	return testsRun(lists.Map(s.all(), func(m Ranked) Fit { return m.Fit })...)
}

// laterColumns returns the names and the cells of the columns that follow fitHeader. The rows
// are the Models, so the best of all kinds has columns of its own.
func laterColumns(m, best Ranked) (names, cells []string) {
	names, cells = m.laterTests()
	return slices.Concat([]string{"same_as"}, names, []string{"best", "best_score", "best_p_combined", "best_model", "rough"}),
		slices.Concat([]string{inert(m.sameAs())}, cells, []string{best.Family, best.Score.exact(), best.GOF.test(combined).P.exact(), best.notation(), strconv.FormatBool(m.Rough)})
}

func (s Selection) laterWidth() int {
	names, _ := laterColumns(Ranked{}, Ranked{})
	return len(names)
}

func (s Selection) records() [][]string {
	names, _ := laterColumns(Ranked{}, Ranked{})
	records, all := [][]string{slices.Concat([]string{"n", "criterion", "rank"}, fitHeader, names)}, s.all()
	for i, m := range s.Models {
		_, cells := laterColumns(m, all[0])
		records = append(records, slices.Concat([]string{strconv.Itoa(s.Data.N), s.Criterion, strconv.Itoa(i + 1)}, m.record(), cells))
	}
	return records
}

// CriterionName returns the heading of the scores.
func (s Selection) CriterionName() string {
	if s.Criterion == string(selection.Distance) {
		return "score"
	}
	return strings.ToUpper(s.Criterion)
}

func (s Selection) text() string {
	name := s.CriterionName()
	ranking := [][]string{{"", "family", "parameters", "tau", "distance", "loglik", name, "Δ" + name, ""}}
	all, run := s.all(), s.testsRun()
	tests := [][]string{slices.Concat([]string{"p-values"}, run, []string{"  95% interval of tau"})}
	replicates := 0
	for i, m := range all {
		ranking = append(ranking, []string{
			strconv.Itoa(i + 1), m.Family, m.paramsText(), m.Tau.format('f', 3), m.Distance.format('e', 1),
			m.LogLik.format('f', 1), m.Score.format('f', 1), (m.Score - all[0].Score).format('f', 1), m.remark(),
		})
		if m.GOF != nil {
			row := []string{m.Family}
			for _, name := range run {
				row = append(row, pValue(m.GOF.test(name).P))
			}
			if m.Intervals != nil {
				row = append(row, m.Intervals.Tau.text('f', 3))
			}
			tests, replicates = append(tests, row), m.GOF.Replicates
		}
	}
	out := s.Data.text() + "\n" + align("rllrrrrrl", ranking)
	if slices.ContainsFunc(all, func(m Ranked) bool { return m.Rough }) {
		out += paragraph(s.Wording.Of(roughNote))
	}
	for _, skipped := range s.Skipped {
		out += paragraph("Skipped: " + skipped.Reason)
	}
	if nodes := s.tree().nodesText(); nodes != "" {
		out += "\n" + strings.TrimSuffix(nodes, "\n")
	}
	if replicates > 0 {
		out += "\n" + align("l"+strings.Repeat("r", len(tests[0])-1), tests) + fmt.Sprintf("(%d bootstrap replicates each)\n", replicates)
	}
	return out + "\n" + paragraph(s.Verdict)
}

var _ digested = Selection{}

func (s Selection) digest() digest {
	all := s.all()
	best, n := all[0], strconv.Itoa(s.Data.N)
	var next, lead, p, remark string
	if at := slices.IndexFunc(all[1:], func(m Ranked) bool { return m.SameAs == nil }); at >= 0 {
		next, lead = all[1+at].Family, (all[1+at].Score-best.Score).format('f', 1)
	}
	if best.GOF != nil {
		p = pValue(best.GOF.test(combined).P)
	}
	if s.Likeliest != nil && (best.TauMatrix == nil || s.Likeliest.Score < best.Score) {
		remark = s.Likeliest.Family + " is first by likelihood"
	}
	params, tau, status := best.paramsText(), best.Tau.format('f', 3), best.GOF.status()
	return digest{
		title: "Copula fits",
		note: "p is the combined test of the best model, and the lead is its margin over the next distinct model in the criterion. " +
			"Even if every model is right, about one group in twenty is rejected.",
		lines: [][]cell{{
			{Heading: "n", Value: n}, {Heading: "best", Value: best.Family, Left: true}, {Heading: "parameters", Value: params, Left: true},
			{Heading: "tau", Value: tau}, {Heading: "next", Value: next, Left: true}, {Heading: "lead", Value: lead}, {Heading: "p", Value: p},
			{Heading: verdictHeading, Value: string(status), Left: true}, {Value: remark, Left: true},
		}},
		pageLines: [][]cell{{
			{Heading: "Best model", Value: best.Family, Left: true, Aside: remark},
			{Heading: "At 5%", Value: string(status), Left: true, Flagged: status == verdict.Rejected},
			{Heading: "p", Value: p}, {Heading: "Rows", Value: n}, {Heading: "Parameters", Value: params}, {Heading: "τ", Value: tau},
			{Heading: "Next", Value: next, Left: true}, {Heading: "Lead", Value: lead},
		}},
	}
}
