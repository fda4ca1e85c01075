package risk

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

// String writes the value with the digits that its errors leave meaningful.
func (f Figure) String() string { return digits.Format(f.Value, f.precision()) }

func (f Figure) precision() float64 {
	ends := cmp.Or(f.Interval, &Range{math.NaN(), math.NaN()})
	return digits.Uncertainty(f.Value, f.Error, ends.Lower, ends.Upper, f.Span != nil)
}

func (f Figure) between(r *Range) string { return digits.Between(r.Lower, r.Upper, f.precision()) }

// summary returns the paragraph. fit is nil for a model that was given.
func (b *book) summary(r *Result, fit *joint.Result) string {
	var sentences []string
	switch {
	case fit != nil:
		sentences = slices.Concat(marginSentences(fit), copulaSentences(fit), b.observationSentences(fit))
	case b.model.Dim() == 1:
		sentences = []string{"The model was given. Without data, only the numerical error is known."}
	default:
		sentences = []string{fmt.Sprintf("The model was given: the copula is %v. Without data, only the numerical error is known.", b.model.Copula())}
	}
	if len(r.Levels) > 0 {
		top := r.Highest()
		name := digits.Percent(top.Level)
		whose := "The "
		if r.Annual != nil {
			year := r.Annual.Levels[slices.IndexFunc(r.Annual.Levels, func(l Level) bool { return l.Level == top.Level })]
			sentences = append(sentences, errorSentence("The year's gross "+name+" VaR", year.VaR), errorSentence("Its TVaR", year.TVaR))
			whose = "One claim's "
		}
		sentences = append(sentences, errorSentence(whose+name+" VaR", top.VaR), errorSentence(whose+name+" TVaR", top.TVaR))
		if r.Exchangeable != nil {
			sentences = append(sentences, exchangeableSentence(r, fit.Exchangeable))
		}
		if len(r.Sums) > 0 {
			sentences = append(sentences, beyondSentence(r, top, !ofRecordedRows(fit)))
		}
	}
	return strings.Join(sentences, " ")
}

func marginName(m *margin.Margin) string {
	if tail, spliced := m.Tail(); spliced {
		return m.Family() + " with a Pareto tail above " + digits.Format(tail.Threshold, tail.Threshold/100)
	}
	return m.Family()
}

func marginSentences(fit *joint.Result) []string {
	var averaged, chosen, refused, failing, untested, sentences []string
	for _, c := range fit.Columns {
		if c.Margin.Family() == margin.Averaged {
			averaged = append(averaged, c.Name)
			continue
		}
		chosen = append(chosen, marginName(c.Margin)+" for "+c.Name)
		var names []string
		for _, tried := range c.Tried {
			if name := tried.Margin.Family(); tried.Rejected() && !slices.Contains(names, name) && marginName(tried.Margin) != marginName(c.Margin) {
				if _, spliced := tried.Margin.Tail(); !spliced && name == c.Margin.Family() {
					name = "plain " + name
				}
				names = append(names, name)
			}
		}
		switch {
		case !c.Tested:
			untested = append(untested, c.Name)
		case c.Rejected():
			failing = append(failing, c.Name)
		case names != nil:
			refused = append(refused, strings.Join(names, ", ")+" for "+c.Name)
		}
	}
	if averaged != nil {
		sentences = append(sentences, "For "+message.List(averaged)+" the body follows the data, and the tail is averaged over laws and thresholds.")
	}
	if chosen == nil {
		return sentences
	}
	subject := "The margins are "
	if len(chosen) == 1 {
		subject = "The margin is "
	}
	sentences = append(sentences, subject+message.List(chosen)+".")
	if failing != nil {
		sentences = append(sentences, "Every tested margin is rejected for "+message.List(failing)+", so the figures rest on a model that the data does not support.")
	}
	if refused != nil {
		sentences = append(sentences, "The tests rejected "+strings.Join(refused[:min(len(refused), message.MostNamed)], "; ")+".")
	}
	if untested != nil {
		sentences = append(sentences, "The margins of "+message.List(untested)+" were not tested.")
	} else if failing == nil {
		sentences = append(sentences, "No chosen margin is rejected.")
	}
	return sentences
}

func copulaSentences(fit *joint.Result) []string {
	if fit.Model.Dim() == 1 {
		return nil
	}
	if fit.Unpaired {
		return []string{copulaSentence(fit.Dependence), "It was given, and unpaired rows can neither test it nor check the sum."}
	}
	sentences := []string{copulaSentence(fit.Dependence), verdict.Sentence("It", fit.Tests)}
	var refused, others []string
	if fit.Ranking != nil {
		for _, m := range fit.Ranking.Ranking() {
			if name := m.Name(); m.Rejected() && name != fit.Dependence.Name() {
				refused = append(refused, name)
			}
		}
	}
	for _, other := range fit.Alternatives {
		others = append(others, kinds.Name(other))
	}
	switch {
	case verdict.Of(fit.Tests) == verdict.Rejected && refused != nil:
		return append(sentences, "So are "+message.List(refused)+": no tested copula holds, and the intervals may understate the error of the model.")
	case refused != nil:
		sentences = append(sentences, "The tests rejected "+message.List(refused)+".")
	}
	if others != nil {
		sentences = append(sentences, "The data also allows "+message.List(others)+".")
	}
	return sentences
}

// copulaName leaves out what would not fit in a sentence.
func copulaName(c copula.Model) string {
	if t, ok := c.(kinds.Nested); ok {
		return fmt.Sprintf("a tree of %d nodes", len(t.Nodes()))
	}
	return fmt.Sprint(c)
}

func copulaSentence(fit estimate.Result) string {
	tau := "τ"
	if _, exchangeable := fit.Model.(kinds.Generated); !exchangeable && fit.Model.Dim() > 2 {
		tau = "mean τ"
	}
	return fmt.Sprintf("The copula is %s, with %s = %.3f.", copulaName(fit.Model), tau, kinds.MeanDependence(fit.Model).Tau)
}

// exchangeableSentence says what the simpler model would have said, at the highest level.
func exchangeableSentence(r *Result, c *copula.Copula) string {
	top, other := r.Highest(), r.Exchangeable.Highest()
	sentence := fmt.Sprintf("The best exchangeable Archimedean copula, %v, would have given a VaR of %s", c, digits.Format(other.VaR.Value, top.VaR.precision()))
	if math.IsInf(other.TVaR.Value, 1) {
		return sentence + "."
	}
	return sentence + " and a TVaR of " + digits.Format(other.TVaR.Value, top.TVaR.precision()) + "."
}

// censoredLines returns the names of those whose censoring hides a part of the sum.
func (b *book) censoredLines(data []margin.Sample) (names []string) {
	for j, s := range data {
		for i := range s.Censored {
			if b.censoringShows(j, s, i) {
				names = append(names, s.Name)
				break
			}
		}
	}
	return names
}

func (b *book) observationSentences(fit *joint.Result) (sentences []string) {
	if censored := b.censoredLines(fit.Data()); censored != nil {
		sentences = append(sentences, "The model is of "+message.List(censored)+" before any censoring, so the data's own sums run lower.")
	}
	var extended, recorded []string
	for j, s := range fit.Data() {
		if m := fit.Columns[j].Margin; s.Entry != nil && m.Params() != nil {
			extended = append(extended, s.Name)
		} else if s.Entry != nil {
			recorded = append(recorded, s.Name)
		}
	}
	if extended != nil {
		sentences = append(sentences, "The model is of all rows, also those that truncation of "+message.List(extended)+" kept out of the data.")
	}
	if recorded != nil {
		sentences = append(sentences, "The model is of the rows that reach the least entry point of "+message.List(recorded)+"; only a named family extends below it.")
	}
	return sentences
}

func errorSentence(subject string, f Figure) string {
	switch {
	case math.IsInf(f.Value, 1):
		return subject + " is infinite, because a line has an infinite mean."
	case f.Interval != nil && math.IsInf(f.Interval.Upper, 1):
		return fmt.Sprintf("%s is %v; the data allows any amount from %s up.", subject, f, digits.Format(f.Interval.Lower, f.precision()))
	case f.Interval != nil:
		return fmt.Sprintf("%s is %v; the data allows %s.", subject, f, f.between(f.Interval))
	case f.Span == nil:
		return fmt.Sprintf("%s is %v.", subject, f)
	case f.Span.Upper-f.Span.Lower > 2*f.Error:
		return fmt.Sprintf("%s is %v; the choice of model allows %s, and the error of the parameters was not measured.", subject, f, f.between(f.Span))
	}
	return fmt.Sprintf("%s is %v; the error of the parameters was not measured.", subject, f)
}

// fewBeyond is the count under which the data says little of a tail: it is known to a third of itself.
const fewBeyond = 10

func beyondSentence(r *Result, top Level, truncated bool) string {
	count, n := r.Beyond(top.VaR.Value), len(r.Sums)
	sentence := fmt.Sprintf("Of the %d observed sums, %d lie beyond that VaR", n, count)
	if !truncated { // else the sums are not a sample of the model
		sentence += fmt.Sprintf(", where the model expects at most %.1f", (1-top.Level)*float64(n))
	}
	if count == 1 {
		sentence = strings.Replace(sentence, " lie ", " lies ", 1)
	}
	if count < fewBeyond {
		return sentence + "; so it rests more on the model than on the data."
	}
	return sentence + "."
}
