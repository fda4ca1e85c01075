package margin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Spec says what to fit to a column.
type Spec struct {
	// Family is one of [Families], "empirical", [Averaged], or "auto" or "" for the best by BIC.
	Family string
	// Params, unless nil, gives the family's parameters. A mass at zero and a tail are
	// still estimated.
	Params []float64
	// Tail splices on a generalised Pareto tail, above Threshold. If that is nil, the
	// threshold is the lowest of several at which a test accepts such a tail.
	Tail      bool
	Threshold *float64
}

func (s Spec) auto() bool { return s.Family == "" || s.Family == "auto" }

func (s Spec) check() error {
	if s.Family == Averaged && s.Tail {
		return errors.New("an averaged margin chooses its own thresholds; leave out the tail, or name another family")
	}
	if s.Threshold != nil {
		if !s.Tail {
			return errors.New("a threshold needs a tail")
		}
		if err := locationParam("the threshold").check("tail", *s.Threshold); err != nil {
			return err
		}
	}
	if s.auto() || s.Family == empiricalName || s.Family == Averaged {
		if s.Params != nil {
			return errors.New("only a parametric family takes parameters")
		}
		return nil
	}
	f, err := lookup(s.Family)
	if err == nil && s.Params != nil {
		_, err = f.law(s.Params)
	}
	return err
}

// Fit estimates a margin by maximum likelihood. It needs no starting values, and gives
// the same fit in any unit of money.
//
// A value adds log f to the log-likelihood, a censored one log S, and an entry point
// takes off log S. Zeros get a mass: their share of the rows that could have shown one.
// If the whole column is rounded, or heaped on a minimum, a value adds the log-probability
// of the amounts that it stands for, and a warning says so.
// A column with negative values needs the normal or an empirical body.
//
// The result is not tested; see [Select].
func Fit(ctx context.Context, s Sample, spec Spec) (Result, error) {
	selection, err := Select(ctx, s, Options{Specs: []Spec{spec}})
	if err != nil {
		return Result{}, err
	}
	best := selection.Fits[0]
	best.Warnings = slices.Concat(best.Warnings, selection.Warnings)
	return best, nil
}

// leastExceedances is the fewest uncensored values to which a tail is fitted. With 10,
// the standard error of xi is about a half.
const leastExceedances = 10

// A column is data made ready for every body under one threshold, or under none.
type column struct {
	all, nonzero *data
	zeros        zeros
	body         *likelihood
	tail         *Result // the fit to the excesses, or nil
	// massless, unless nil, is the column in which rounding alone made the zeros.
	massless *column
}

// newColumn takes a threshold of +Inf for no tail.
func newColumn(ctx context.Context, d *data, threshold float64) (*column, error) {
	c := &column{all: d}
	if small := d.withoutZeroMass(); small != nil && d.count(row.isZero) > 0 {
		var err error
		if c.massless, err = newColumn(ctx, small, threshold); err != nil {
			return nil, err
		}
	}
	c.zeros, c.nonzero = d.splitZeros()
	switch {
	case len(c.nonzero.rows) == 0:
		return nil, errAllZero
	case c.zeros.count > 0 && threshold < 0:
		return nil, fmt.Errorf("with a mass at zero the threshold must be at least 0, not %g", threshold)
	}
	c.body = newLikelihood(c.nonzero, threshold)
	if !c.body.spliced() {
		return c, nil
	}
	excesses := d.excesses(threshold)
	tail := &column{all: excesses, nonzero: excesses, body: newLikelihood(excesses, math.Inf(1))}
	switch {
	case tail.body.events < leastExceedances:
		return nil, fmt.Errorf("a tail needs %d uncensored values above its threshold, and %g has %g; lower it",
			leastExceedances, threshold, tail.body.events)
	case c.body.events == 0 || c.body.passed == 0:
		return nil, fmt.Errorf("the threshold %g leaves no body to fit below it; raise it", threshold)
	}
	fit, err := tail.parametric(ctx, paretoFamily, nil)
	c.tail = &fit
	return c, err
}

// fit fits one named body.
func (c *column) fit(ctx context.Context, spec Spec) (r Result, err error) {
	if spec.Family == empiricalName {
		r, err = c.empirical()
	} else if f, unknown := lookup(spec.Family); unknown != nil {
		err = unknown
	} else {
		r, err = c.parametric(ctx, f, slices.Clone(spec.Params))
		// Both are likelihoods of the same intervals, so BIC says whether a mass is needed.
		if c.massless != nil {
			if plain, failed := c.massless.fit(ctx, spec); err != nil || failed == nil && (r.Margin.zero == 0 || plain.BIC <= r.BIC) {
				return plain, failed
			}
		}
	}
	if err != nil {
		return Result{}, err
	}
	r.Warnings = append(r.Warnings, c.warnings(r)...)
	return r, nil
}

var errOnlyZerosSeen = errors.New("every row that could show a zero is 0, so their mass cannot be estimated")

// admits says why a family cannot be fitted, if it cannot.
func (c *column) admits(f *family, given bool) error {
	distinct := c.body.distinct
	switch {
	case c.all.signed && !f.signed:
		return fmt.Errorf("%s has no negative values, and the data has some", f.name)
	case c.zeros.count > 0 && c.zeros.count == c.zeros.trials:
		return errOnlyZerosSeen
	case c.zeros.entangled && f.signed:
		return fmt.Errorf("%s cannot have both a mass at zero and entry points at or below 0", f.name)
	case !given && distinct <= len(f.params):
		return fmt.Errorf("%s needs %d distinct uncensored values to fit, and has %d", f.name, len(f.params)+1, distinct)
	}
	return nil
}

func (c *column) parametric(ctx context.Context, f *family, given []float64) (Result, error) {
	if err := c.admits(f, given != nil); err != nil {
		return Result{}, err
	}
	search := newMultistart(c.body, f, given)
	body, err := search.maximum(ctx)
	if err != nil {
		return Result{}, err
	}
	r, err := c.assemble([]factor{c.zeros.factor(), body}, func(at [][]float64) (*Margin, float64, error) {
		m, err := f.margin(search.params(at[1]))
		if err != nil {
			return nil, 0, err
		}
		zero, passing := c.zeros.mass(at[0]), 0.0
		if c.tail != nil {
			passing = c.body.weight(m.body, search.odds(at[1]))
		}
		if c.zeros.reach > 0 {
			small := (1 - passing) * m.CDF(c.zeros.reach) / m.CDF(c.body.threshold)
			zero = max((zero-small)/(1-small), 0)
		}
		m, err = m.WithZeros(zero)
		return m, (1 - zero) * passing, err
	})
	if err != nil {
		return Result{}, err
	}
	if given == nil {
		r.SE = body.errors(search.params)
	}
	count := 0.0
	for _, part := range r.estimate.factors {
		r.LogLik, count = r.LogLik+part.logLik, count+float64(len(part.at))
	}
	r.AIC, r.BIC, r.HasLikelihood = 2*count-2*r.LogLik, count*math.Log(float64(len(c.all.rows)))-2*r.LogLik, true
	if body.boundary {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the likelihood of %s has no maximum, but rises towards a limit of the family: "+
			"%s is near that limit, and its parameters have no standard errors", f.name, notation(f.name, r.Margin.params)))
	}
	return r, nil
}

// empirical fits a Kaplan–Meier body. Under a tail, its free coordinate is the
// log-odds that a value other than 0 passes the threshold.
func (c *column) empirical() (Result, error) {
	written := cmp.Or(c.all.written, c.all)
	m, limit, err := written.empirical(c.body.threshold)
	if err != nil {
		return Result{}, err
	}
	// The mass at zero is free only where it is the binomial share.
	zero := zeros{}
	if !c.all.signed && c.zeros.count < c.zeros.trials {
		zero = c.zeros
	}
	passing := factor{}
	if c.tail != nil {
		share, variance := limit.left/(1-m.zero), limit.variance
		if zero.count > 0 {
			variance -= m.zero / (zero.trials - zero.count)
		}
		passing = factor{at: []float64{math.Log(share / (1 - share))}, axes: [][]float64{{math.Sqrt(variance) / (1 - share)}}}
	}
	r, err := c.assemble([]factor{zero.factor(), passing}, func(at [][]float64) (*Margin, float64, error) {
		mass, weight := m.zero, 0.0
		if zero.count > 0 {
			mass = zero.mass(at[0])
		}
		if c.tail != nil {
			weight = (1 - mass) * logistic(at[1][0])
		}
		moved, err := m.WithZeros(mass)
		return moved, weight, err
	})
	r.estimate.data = written
	if err == nil && c.tail == nil && limit.left > 0 {
		_, top := m.Support()
		r.Warnings = append(r.Warnings, fmt.Sprintf("censoring leaves %.3g%% of the empirical law beyond the largest value, %g, "+
			"and it is put there; a Pareto tail or a family would extend it", 100*limit.left, top))
	}
	return r, err
}

// assemble adds the tail to the factors of a body, which gives its margin and the
// tail's weight at any coordinates.
func (c *column) assemble(factors []factor, body func(at [][]float64) (*Margin, float64, error)) (Result, error) {
	var r Result
	own := len(factors)
	if c.tail != nil {
		factors = append(factors, c.tail.estimate.factors...)
		r.XiSE, r.BetaSE, r.Exceedances = c.tail.SE[0], c.tail.SE[1], len(c.tail.estimate.data.rows)
	}
	r.estimate = estimate{factors: factors, data: c.all, build: func(at [][]float64) (*Margin, error) {
		m, weight, err := body(at)
		if err != nil || c.tail == nil {
			return m, err
		}
		excess, err := c.tail.estimate.build(at[own:])
		if err != nil {
			return nil, err
		}
		return m.WithTail(Tail{c.body.threshold, weight, excess.params[0], excess.params[1]})
	}}
	r.Boundary = slices.ContainsFunc(factors, func(f factor) bool { return f.boundary })
	var err error
	r.Margin, err = r.estimate.moved(nil)
	return r, err
}

// warnings returns what a user should know of any fit.
func (c *column) warnings(r Result) []string {
	const (
		// irregularXi is where maximum likelihood stops being asymptotically normal.
		irregularXi = -0.5
		// mostlyUnseen is the share of the law that must reach the entry points, for
		// the rest not to be mentioned.
		mostlyUnseen = 0.5
	)
	m := r.Margin
	warnings := m.meanWarnings()
	switch {
	case c.tail != nil && c.tail.Boundary:
		warnings = append(warnings, fmt.Sprintf("the likelihood of the tail has no maximum, and xi stopped at %.3g; try another threshold", m.tail.Xi))
	case m.tail.Xi < irregularXi:
		warnings = append(warnings, fmt.Sprintf("the tail's xi is %.3g; below %g its standard errors are not reliable", m.tail.Xi, irregularXi))
	}
	if seen := m.Survival(c.body.floor); m.family != nil && c.zeros.count == 0 && seen < mostlyUnseen {
		warnings = append(warnings, fmt.Sprintf("only the share %.2g of %s lies above the least entry point, %g; the rest is extrapolation",
			seen, m.label(), c.body.floor))
	}
	return warnings
}

func (m *Margin) meanWarnings() []string {
	if index := m.TailIndex(); index <= 1 {
		return []string{fmt.Sprintf("the mean of %s is infinite, since its tail index is %.3g; only limited covers have a price", m.label(), index)}
	}
	return nil
}

// label names a margin among the candidates for a column.
func (m *Margin) label() string {
	if m.spliced() {
		return m.Family() + " with a Pareto tail"
	}
	if m.Family() == Averaged {
		return "the averaged margin"
	}
	return m.Family()
}
