package margin

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/parallel"
)

// Options control [Select]. The zero value ranks every family, and tests none.
type Options struct {
	// Specs are the candidates. Nil, or a Spec of the family "auto", stands for every
	// parametric family that the values allow. All that leave their threshold open
	// share one, so that their BIC compare.
	Specs []Spec
	// Test is how many of the best fits to test.
	Test int
	// Replicates is the size of each test's bootstrap: at least 19, or 0 for 999.
	Replicates int
	// Seed decides the p-values, and nothing else.
	Seed uint64
	// Workers is the number of goroutines, or 0 for one a processor. Results do not
	// depend on it.
	Workers int
	// Progress, unless nil, is told of each fit and test, from one goroutine at a time.
	Progress func(done, total int)
}

const (
	defaultReplicates = 999
	// leastReplicates is the fewest that can give a p-value of 5%.
	leastReplicates = 19
	// mostReplicates keeps the bootstrap's memory under 100 MB.
	mostReplicates = 100_000
)

// A Selection is a ranking of margins for one column.
type Selection struct {
	// Fits is never empty. The best by BIC is first, and those without a likelihood last.
	Fits    []Result
	Skipped []Skipped
	// Warnings are about the ranking. Each fit has its own too.
	Warnings []string
}

// Skipped is a candidate that could not be fitted.
type Skipped struct{ Family, Reason string }

// Select fits each candidate as [Fit] does, ranks the fits by BIC, and tests the best.
// It fails only if no candidate can be fitted.
//
// The null hypothesis of the test is that the values other than zeros come from the
// fitted family, and were then censored, truncated and perhaps rounded. Its statistic
// compares observed and expected numbers of values over the whole range, and again in
// the upper tail; its p-value is from a parametric bootstrap. Of a margin with an
// empirical body, only the tail is tested.
func Select(ctx context.Context, s Sample, opts Options) (*Selection, error) {
	specs, err := opts.candidates()
	if err != nil {
		return nil, s.named(err)
	}
	d, err := s.prepare()
	if err != nil {
		return nil, s.named(err)
	}
	selection, err := d.rank(ctx, specs, opts)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return selection, s.named(err)
}

// candidates checks the options, and returns their specs with "auto" spelled out.
func (o Options) candidates() ([]Spec, error) {
	if o.Test < 0 {
		return nil, fmt.Errorf("the number of fits to test must be at least 0, not %d", o.Test)
	}
	if o.Replicates != 0 && (o.Replicates < leastReplicates || o.Replicates > mostReplicates) {
		return nil, message.New("%v must be between %d and %d, not %d", message.Replicates, leastReplicates, mostReplicates, o.Replicates)
	}
	asked := o.Specs
	if len(asked) == 0 {
		asked = []Spec{{}}
	}
	var specs []Spec
	for _, spec := range asked {
		if err := spec.check(); err != nil {
			return nil, err
		}
		names := []string{spec.Family}
		if spec.auto() {
			names = Families()
		}
		for _, spec.Family = range names {
			specs = append(specs, spec)
		}
	}
	return specs, nil
}

// A candidate is a spec on its way through a ranking.
type candidate struct {
	spec   Spec
	column *column
	fit    Result
	err    error
}

func (d *data) rank(ctx context.Context, specs []Spec, opts Options) (*Selection, error) {
	candidates, warnings := d.enter(ctx, specs)
	selection := &Selection{Warnings: append(d.advice(ctx), warnings...)}
	tests := min(opts.Test, len(specs))
	step := parallel.Counter(len(specs)+tests, opts.Progress)
	err := parallel.For(ctx, len(specs), opts.Workers, func(_, i int) {
		// The costly families come late in the list, so they start first.
		if c := &candidates[len(specs)-1-i]; c.spec.Family == Averaged {
			c.fit, c.err = d.averaged(ctx)
		} else if c.err == nil {
			c.fit, c.err = c.column.fit(ctx, c.spec)
		}
		step()
	})
	if err != nil {
		return nil, err
	}
	dropCorners(candidates)
	var fitted []candidate
	for _, c := range candidates {
		if c.err != nil {
			selection.Skipped = append(selection.Skipped, Skipped{c.spec.Family, message.WordingOf(ctx).Of(c.err)})
		} else {
			fitted = append(fitted, c)
		}
	}
	if len(fitted) == 0 {
		return nil, d.failure(candidates)
	}
	slices.SortStableFunc(fitted, func(a, b candidate) int { return cmp.Compare(a.fit.rank(), b.fit.rank()) })
	err = parallel.For(ctx, tests, opts.Workers, func(_, i int) {
		if i < len(fitted) && fitted[i].column != nil {
			fitted[i].test(ctx, opts)
		}
		step()
	})
	for _, c := range fitted {
		selection.Fits = append(selection.Fits, c.fit)
	}
	selection.Warnings = append(selection.Warnings, selection.ranked().doubts()...)
	return selection, err
}

// enter gives each spec its column, of which there is one for each threshold.
func (d *data) enter(ctx context.Context, specs []Spec) (candidates []candidate, warnings []string) {
	// Only a likelihood needs to know how the amounts were recorded.
	if slices.ContainsFunc(specs, func(s Spec) bool { return s.Tail || s.Family != Averaged && s.Family != empiricalName }) {
		d, warnings = d.read()
	}
	var chosen choice
	if slices.ContainsFunc(specs, func(s Spec) bool { return s.Tail && s.Threshold == nil }) {
		chosen = d.chooseThreshold(ctx)
	}
	made := map[float64]candidate{}
	for _, spec := range specs {
		threshold := math.Inf(1)
		switch {
		case spec.Family == Averaged:
			candidates = append(candidates, candidate{spec: spec})
			continue
		case spec.Threshold != nil:
			threshold = *spec.Threshold
		case spec.Tail && chosen.err != nil:
			candidates = append(candidates, candidate{spec: spec, err: chosen.err})
			continue
		case spec.Tail:
			threshold = chosen.threshold
		}
		c, ok := made[threshold]
		if !ok {
			moved := d.betweenCells(threshold)
			if math.Abs(moved-threshold) > multipleSlack*math.Abs(threshold) {
				warnings = append(warnings, fmt.Sprintf("the amounts written above %g are those above %g before rounding, so the tail begins there", threshold, moved))
			}
			c.column, c.err = newColumn(ctx, d, moved)
			made[threshold] = c
		}
		c.spec = spec
		candidates = append(candidates, c)
	}
	return candidates, append(warnings, chosen.warnings...)
}

// failure returns the most telling of the reasons why no candidate could be fitted.
func (d *data) failure(candidates []candidate) error {
	for _, c := range candidates {
		if d.signed && c.spec.Family == normalFamily.name {
			return c.err
		}
	}
	return candidates[0].err
}

func (r Result) rank() float64 {
	if !r.HasLikelihood {
		return math.Inf(1)
	}
	return r.BIC
}

// flaw says why a fit may not serve though it ranks well, or is "".
func (r Result) flaw() string {
	var flaws []string
	if r.Boundary {
		flaws = append(flaws, "lies on a boundary of its family")
	}
	if r.Margin.TailIndex() <= 1 {
		flaws = append(flaws, "has an infinite mean")
	}
	return strings.Join(flaws, " and ")
}

// doubts returns the warning that the best of several fits has a flaw.
func (s *Selection) doubts() []string {
	if len(s.Fits) < 2 || s.Fits[0].flaw() == "" {
		return nil
	}
	best := s.Fits[0]
	text := fmt.Sprintf("%s is best by BIC, but %s", best.Margin.label(), best.flaw())
	if i := slices.IndexFunc(s.Fits, func(r Result) bool { return r.HasLikelihood && r.flaw() == "" }); i >= 0 {
		text += fmt.Sprintf("; the best fit with a maximum and a finite mean is %s, %.1f behind", s.Fits[i].Margin.label(), s.Fits[i].BIC-best.BIC)
	}
	return []string{text}
}

// Verdict says in a few sentences which margin is best, and what the tests found. If there
// is an [Averaged] margin too, it says which to use for capital.
func (s *Selection) Verdict() string {
	ranked := s.ranked()
	switch {
	case len(s.Fits) == 0:
		return "No margin was fitted."
	case len(ranked.Fits) == 0:
		return "The margin is the averaged one, which follows the data and so has no test."
	}
	text, remedy := ranked.findings()
	switch {
	case len(ranked.Fits) == len(s.Fits):
		return text + remedy + "."
	case remedy != "":
		return text + ". For capital use the averaged margin."
	}
	return text + ". For capital use the averaged margin, unless you know the family: BIC judges by the body, and capital depends on the tail."
}

// ranked returns the selection without an averaged margin, which competes with no other.
func (s *Selection) ranked() *Selection {
	return &Selection{Fits: slices.DeleteFunc(slices.Clone(s.Fits), func(r Result) bool { return r.Margin.Family() == Averaged })}
}

// findings returns the verdict on the ranking, and what to try if every tested fit is rejected.
func (s *Selection) findings() (text, remedy string) {
	best := s.Fits[0]
	text = "The margin is " + best.Margin.label()
	if len(s.Fits) > 1 && s.Fits[1].HasLikelihood {
		next := s.Fits[1]
		text = fmt.Sprintf("The best margin by BIC is %s, %.1f ahead of %s", best.Margin.label(), next.BIC-best.BIC, next.Margin.label())
	}
	if flaw := best.flaw(); flaw != "" {
		text += ". It " + flaw
	}
	switch {
	case !best.Tested:
		return text + ". It was not tested", ""
	case !best.Rejected():
		return text + fmt.Sprintf(". The test does not reject it (p = %.2g)", best.P), ""
	}
	text += fmt.Sprintf(". The test rejects it (p = %.2g)", best.P)
	if i := slices.IndexFunc(s.Fits, func(r Result) bool { return r.Tested && !r.Rejected() }); i >= 0 {
		return text + fmt.Sprintf(", but not %s (p = %.2g)", s.Fits[i].Margin.label(), s.Fits[i].P), ""
	}
	if len(s.Fits) > 1 && s.Fits[1].Tested {
		text += ", and every other that was tested"
	}
	switch {
	case !best.Margin.spliced():
		return text, "; try a Pareto tail, or an empirical body"
	case best.HasLikelihood:
		return text, "; try an empirical body, or another threshold"
	}
	return text, "; try another threshold"
}
