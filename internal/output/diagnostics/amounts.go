package diagnostics

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/model/modelfile"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/margin"
)

const (
	// oddsStep is the least distance between two points that are drawn, in the log
	// odds of their probabilities. It keeps each of the 60 outermost values, and at
	// most 1,750 points of a million.
	oddsStep = 1.0 / 60
	// curvePoints make a fit's curve smooth to the eye.
	curvePoints = 200
	// longestColumnName leaves room in a panel's title for three families.
	longestColumnName = 18
)

// fitRanks name the fits that are drawn, where the panels have different families.
var fitRanks = []string{"best fit", "second", "third"}

// averagedStyle is that of an averaged margin, which has no rank.
const averagedStyle = 3

// Amounts is one column with its best fits, ready for the pictures of margins.
type Amounts struct {
	name   string
	sample margin.Sample
	fits   []*margin.Margin // the best families, and last any averaged margin
	steps  []step           // ascending; none if no value was observed exactly
	// entry is the lowest entry, or −∞. The steps estimate the law given X ≥ entry.
	entry float64
	// limit is the largest value if that is censored, so that some mass lies beyond it, and else +∞.
	limit              float64
	censored, negative bool

	alone bool     // the picture has no other panel
	notes []string // for its small print
}

// A step is a value at which the Kaplan–Meier estimate falls.
type step struct {
	value, mass float64
	count       float64 // of the rows that end here
	above       float64 // P(X > value)
	excess      float64 // E (min(X, limit) − value)₊
}

// middle returns the probability halfway down the step, which is where a continuous fit should cross it.
func (s step) middle() float64 { return s.above + s.mass/2 }

// NewAmounts checks a column, and estimates its law.
func NewAmounts(s margin.Sample, fits []*margin.Margin) (*Amounts, error) {
	n := len(s.Values)
	if s.Censored != nil && len(s.Censored) != n || s.Entry != nil && len(s.Entry) != n {
		return nil, fmt.Errorf("column %q needs a flag and an entry for each of its %d values, or none", s.Name, n)
	}
	if slices.ContainsFunc(fits, modelfile.IsZero) {
		return nil, fmt.Errorf("a fit of column %q is empty", s.Name)
	}
	a := &Amounts{name: s.Name, sample: s, fits: slices.DeleteFunc(slices.Clone(fits), isAveraged), entry: math.Inf(-1), limit: math.Inf(1)}
	a.fits = a.fits[:min(len(a.fits), len(fitRanks))]
	if i := slices.IndexFunc(fits, isAveraged); i >= 0 {
		a.fits = append(a.fits, fits[i])
	}
	var exact, cut, entries []float64
	for i, x := range s.Values {
		if math.IsNaN(x) {
			continue
		}
		if math.IsInf(x, 0) || s.Entry != nil && x < s.Entry[i] {
			return nil, fmt.Errorf("value %d of column %q is infinite or below its entry", i+1, s.Name)
		}
		if s.Entry != nil {
			if entries = append(entries, s.Entry[i]); math.IsNaN(s.Entry[i]) { // the row has none
				entries[len(entries)-1] = math.Inf(-1)
			}
		}
		if s.Censored != nil && s.Censored[i] {
			cut = append(cut, x)
		} else {
			exact = append(exact, x)
		}
	}
	if exact == nil {
		return a, nil
	}
	slices.Sort(exact)
	slices.Sort(cut)
	slices.Sort(entries)
	if entries != nil {
		a.entry = entries[0]
	}
	if a.censored = cut != nil; a.censored && cut[len(cut)-1] >= exact[len(exact)-1] {
		a.limit = cut[len(cut)-1]
	}
	a.negative = exact[0] < 0
	a.estimate(exact, cut, entries)
	return a, nil
}

func isAveraged(fit *margin.Margin) bool { return fit.Family() == margin.Averaged }

// estimate finds the steps of the product-limit estimate from sorted values. Unlike
// margin.Empirical, it leaves the mass beyond a censored largest value unplaced.
func (a *Amounts) estimate(exact, cut, entries []float64) {
	above, left, waiting := 1.0, len(exact)+len(cut), len(entries)
	for len(exact) > 0 {
		x, count := exact[0], 0
		for ; len(cut) > 0 && cut[0] < x; cut = cut[1:] {
			left--
		}
		for ; len(entries) > 0 && entries[0] <= x; entries = entries[1:] {
			waiting--
		}
		for ; len(exact) > 0 && exact[0] == x; exact = exact[1:] {
			count++
		}
		atRisk := left - waiting
		if left -= count; count == atRisk && left > 0 {
			// All at risk end here, and others enter later. The estimate would fall to 0 and
			// hide them all, so it goes on as if one more had been at risk.
			atRisk++
		}
		mass := above * float64(count) / float64(atRisk)
		above *= float64(atRisk-count) / float64(atRisk)
		a.steps = append(a.steps, step{value: x, mass: mass, count: float64(count), above: above})
	}
	excess, next := 0.0, a.limit
	for i := len(a.steps) - 1; i >= 0; i-- {
		s := &a.steps[i]
		if s.above > 0 {
			excess += s.above * (next - s.value)
		}
		s.excess, next = excess, s.value
	}
}

// AmountsPicture puts the columns' panels in one picture, two in a row.
func AmountsPicture(columns []*Amounts, panels func(*Amounts) []chart.Panel) chart.Picture {
	var picture chart.Picture
	var notes []string
	for _, a := range columns {
		a.alone, a.notes = len(columns) == 1, nil
		picture.Panels = append(picture.Panels, panels(a)...)
		for _, note := range a.notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	picture.Note, picture.Columns = strings.Join(notes, " "), min(len(picture.Panels), 2)
	return picture
}

// AgainstFits returns the panel in which draw sets the data against its fits.
func (a *Amounts) AgainstFits(draw func(*Amounts) chart.Panel) []chart.Panel {
	p := blank("no value was observed exactly")
	if a.steps != nil {
		p = draw(a)
	}
	p.Title = a.title()
	if a.censored || a.truncated() {
		a.note("Censored or truncated data is shown by its Kaplan–Meier estimate.")
	}
	if a.truncated() {
		a.note("Fits start at the lowest entry.")
	}
	return []chart.Panel{p}
}

func (a *Amounts) note(text string) { a.notes = append(a.notes, text) }
func (a *Amounts) truncated() bool  { return !math.IsInf(a.entry, -1) }

// blank returns a panel that says why it has no picture.
func blank(reason string) chart.Panel {
	hidden := chart.Axis{Scale: chart.Hidden}
	return chart.Panel{X: hidden, Y: hidden, Series: []chart.Series{{Role: chart.Text, X: []float64{0}, Y: []float64{0}, Labels: []string{reason}}}}
}

// title names the column, and its fits in order unless the legend does.
func (a *Amounts) title() string {
	if a.alone || len(a.fits) == 0 || isAveraged(a.fits[0]) {
		return a.name
	}
	name := []rune(a.name)
	if len(name) > longestColumnName {
		name = slices.Concat(name[:longestColumnName/2], []rune("…"), name[len(name)-longestColumnName/2+1:])
	}
	var families []string
	for _, fit := range a.fits {
		if !isAveraged(fit) {
			families = append(families, fit.Family())
		}
	}
	return string(name) + ": " + strings.Join(families, ", ")
}

// curve returns the line of the fit with the given rank, from 0, without its points.
func (a *Amounts) curve(rank int) chart.Series {
	fit, curve := a.fits[rank], chart.Series{Role: chart.ModelLine, Style: rank}
	switch _, spliced := fit.Tail(); {
	case isAveraged(fit):
		curve.Name, curve.Style = margin.Averaged, averagedStyle
	case !a.alone:
		curve.Name = fitRanks[rank]
	case spliced:
		curve.Name = fmt.Sprintf("%d. %s + tail", rank+1, fit.Family())
	default:
		curve.Name = fmt.Sprintf("%d. %s", rank+1, fit.Family())
	}
	return curve
}

// reach returns a fit's P(X ≥ entry), by which its probabilities are divided.
func (a *Amounts) reach(fit *margin.Margin) float64 {
	if !a.truncated() {
		return 1
	}
	return fit.Survival(math.Nextafter(a.entry, math.Inf(-1)))
}

// thinned returns the steps that can be told apart in a picture, the last included.
func thinned(steps []step) (kept []step) {
	last := math.Inf(1)
	for i, s := range steps {
		if odds := math.Log(s.middle() / (1 - s.middle())); last-odds >= oddsStep || i == len(steps)-1 {
			kept, last = append(kept, s), odds
		}
	}
	return kept
}

// A ruler places amounts along an axis.
type ruler struct {
	log      bool
	exponent int // of the power of ten in which a linear axis counts
}

// A linear axis counts in a power of 1,000 if its largest amount is outside these,
// where the ticks would have more than five digits or two leading zeros.
const smallestPlainAmount, largestPlainAmount = 0.1, 1e5

func linearRuler(lo, hi float64) ruler {
	size := max(math.Abs(lo), math.Abs(hi))
	if size == 0 || size >= smallestPlainAmount && size < largestPlainAmount {
		return ruler{}
	}
	return ruler{exponent: 3 * int(math.Floor(math.Log10(size)/3))}
}

// shown returns the steps that the QQ-plot and the survival plot show, and their
// ruler, which is logarithmic unless a value is negative.
func (a *Amounts) shown() ([]step, ruler) {
	steps := a.steps
	if a.negative {
		a.note("A column with negative values has a linear axis.")
		return thinned(steps), linearRuler(steps[0].value, steps[len(steps)-1].value)
	}
	if steps[0].value == 0 {
		a.note("Zeros count in the probabilities, but have no place on a logarithmic axis.")
		steps = steps[1:]
	}
	return thinned(steps), ruler{log: true}
}

func (r ruler) place(x float64) float64 {
	if r.log {
		return math.Log(x)
	}
	return x / math.Pow10(r.exponent)
}

func (r ruler) amount(position float64) float64 {
	if r.log {
		return math.Exp(position)
	}
	return position * math.Pow10(r.exponent)
}

func (r ruler) axis(label string) chart.Axis {
	if r.log {
		return chart.Axis{Label: label, Scale: chart.Log}
	}
	if r.exponent != 0 {
		words := map[int]string{-3: "thousandths", 3: "thousands", 6: "millions", 9: "billions", 12: "trillions"}
		label += ", in " + cmp.Or(words[r.exponent], fmt.Sprintf("units of 1e%d", r.exponent))
	}
	return chart.Axis{Label: label}
}

// An interval is a range of positions.
type interval struct{ lo, hi float64 }

func rangeOf(positions []float64) interval {
	return interval{slices.Min(positions), slices.Max(positions)}
}

func (r interval) contains(v float64) bool { return r.lo <= v && v <= r.hi }

// grid returns the positions at which a curve is evaluated.
func (r interval) grid() []float64 {
	positions := make([]float64, curvePoints)
	for i := range positions {
		positions[i] = r.lo + (r.hi-r.lo)*float64(i)/(curvePoints-1)
	}
	return positions
}

// pieces returns the unbroken parts of a curve whose points are visible.
func pieces(curve chart.Series, visible func(x, y float64) bool) (parts []chart.Series) {
	start := 0
	for i := 0; i <= len(curve.X); i++ {
		if i < len(curve.X) && visible(curve.X[i], curve.Y[i]) {
			continue
		}
		if part := curve; i > start {
			part.X, part.Y = curve.X[start:i], curve.Y[start:i]
			parts = append(parts, part)
		}
		start = i + 1
	}
	return parts
}

// markThreshold adds an upright line where the best fit's tail starts, if that is within the panel.
func (a *Amounts) markThreshold(p *chart.Panel, r ruler) {
	if len(a.fits) == 0 {
		return
	}
	var xs []float64
	for _, s := range p.Series {
		xs = append(xs, s.X...)
	}
	if tail, spliced := a.fits[0].Tail(); spliced && rangeOf(xs).contains(r.place(tail.Threshold)) {
		markUpright(p, "threshold of the tail", r.place(tail.Threshold))
	}
}

// markUpright adds a grey line at x, as high as the panel's series.
func markUpright(p *chart.Panel, name string, x float64) {
	var ys []float64
	for _, s := range p.Series {
		ys = append(append(ys, s.Y...), s.Upper...)
	}
	y := rangeOf(ys)
	p.Series = append(p.Series, chart.Series{Name: name, Role: chart.Bound, X: []float64{x, x}, Y: []float64{y.lo, y.hi}})
}
