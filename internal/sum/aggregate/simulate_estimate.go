package aggregate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// unseenDraws is the rule of three: an event that no draw met is, at 95%, less likely than
// the three most extreme draws together.
const unseenDraws = 3

// An estimator turns the tallies of all runs into values with errors.
type estimator struct {
	tallies []*tally // run i belongs to replicate i mod replicates
	draws   int
}

// mean returns the mean over all draws of what sum adds up over a run, with a 95% bound
// from the spread of the replicates.
func (e estimator) mean(sum func(*tally) float64) Value {
	var each [replicates]float64
	for run, t := range e.tallies {
		each[run%replicates] += sum(t) * replicates / float64(e.draws)
	}
	scale := max(slices.Max(each[:]), -slices.Min(each[:])) // squares of amounts may overflow
	if scale == 0 {
		return Value{}
	}
	for i := range each {
		each[i] /= scale
	}
	mean, deviation := stat.MeanStdDev(each[:], nil)
	return Value{mean, studentQuantile * deviation / math.Sqrt(replicates)}.times(scale)
}

func (s *simulation) estimate(p *plan, sample ranking, tallies []*tally) Figures {
	e := estimator{tallies, s.draws}
	f := Figures{Mean: e.mean(func(t *tally) float64 { return t.unknownMean })}
	most := 0.0
	for _, t := range s.terms {
		f.Mean, most = f.Mean.plus(1, t.mean()), most+max(t.line.most, 0)
	}
	unseen := func(amount float64) float64 {
		if amount < sample[0].sum || amount >= most {
			return 0
		}
		return sample[unseenDraws-1].chance
	}
	for k, level := range s.request.Levels {
		figures := e.level(k, p.levels[k], 1-level, sample)
		if !s.request.Allocate {
			figures.Euler = nil
		}
		f.Levels = append(f.Levels, figures)
	}
	for k, layer := range p.layers {
		price := e.mean(func(t *tally) float64 { return t.paid[k] })
		if !layer.Unlimited() {
			price.Error += unseen(layer.Attachment) * layer.Limit
		}
		f.Layers = append(f.Layers, price.plus(1, p.open[k].totalExcess()).within(0, layer.Limit))
	}
	for _, amount := range s.request.Amounts {
		at, _ := slices.BinarySearch(p.amounts, clearOfTies(amount))
		chance := e.mean(func(t *tally) (sum float64) {
			for _, weight := range t.exceeding[at+1:] {
				sum += weight
			}
			return sum
		})
		chance.Error += unseen(amount)
		f.Exceedance = append(f.Exceedance, chance.within(0, 1))
	}
	return f
}

// level returns the figures of level number k, at which P(S > VaR) is rest.
func (e estimator) level(k int, l levelPlan, rest float64, sample ranking) Level {
	chance := func(event int) Value { return e.mean(func(t *tally) float64 { return t.regions[k][event].weight }) }
	meanTerms := func(event int) []float64 {
		means, weight := make([]float64, len(l.caps)), chance(event).Value
		for j := range means {
			means[j] = e.mean(func(t *tally) float64 { return t.regions[k][event].terms[j] }).Value / weight
		}
		return means
	}
	above, onVaR := chance(beyond), chance(tied).Value
	atLeast := e.mean(func(t *tally) float64 { return t.regions[k][beyond].weight + t.regions[k][tied].weight })
	result := Level{VaR: sample.valueAtRisk(l.valueAtRisk, rest, above, atLeast)}

	// TVaR = v + E(S − v)₊/rest is least at the VaR, so an error in v moves it only by half
	// its product with the error in the chance. That matters where one line is nearly all of S.
	missed := max(above.Value-rest, rest-atLeast.Value, 0) + max(above.Error, atLeast.Error)
	curvature := (math.Abs(result.VaR.Value-l.valueAtRisk) + result.VaR.Error) * missed / 2
	stopLoss := e.mean(func(t *tally) float64 {
		sum := -l.valueAtRisk * t.regions[k][beyond].weight
		for _, part := range t.regions[k][beyond].terms {
			sum += part
		}
		return sum
	})
	stopLoss.Error = math.Hypot(stopLoss.Error, curvature)
	result.TVaR = Value{Value: l.valueAtRisk}.plus(1/rest, stopLoss.plus(1, l.totalExcess()))

	// The chance that the draws beyond the VaR lack comes from those tied at it, and then
	// from those near it. A replicate with more beyond it would give up some of those near it.
	ofTied, ofNear := meanTerms(tied), summingTo(l.valueAtRisk, meanTerms(near))
	fromTied := min(max(rest-above.Value, 0), onVaR)
	rise, rises := meanTerms(beyond), 0.0
	for j, excess := range l.excess {
		rise[j] += min(excess.Value/rest, l.caps[j])
		rise[j] = math.Abs(rise[j] - ofNear[j])
		rises += rise[j]
	}
	for j, excess := range l.excess {
		share := e.mean(func(t *tally) float64 {
			r := &t.regions[k]
			return r[beyond].terms[j] - ofNear[j]*r[beyond].weight + fromTied/onVaR*(r[tied].terms[j]-ofTied[j]*r[tied].weight)
		})
		part := 1.0 // of the curvature, which falls to the lines that grow with S, if any draw shows them
		if rises > 0 {
			part = rise[j] / rises
		}
		share.Error = math.Hypot(share.Error, curvature*part)
		share.Value += fromTied*ofTied[j] + (rest-fromTied)*ofNear[j]
		result.Euler = append(result.Euler, share.plus(1, excess).times(1/rest))
	}
	return result
}

// summingTo spreads what the parts lack of the total over them, by their sizes.
func summingTo(total float64, parts []float64) []float64 {
	size := 0.0
	for _, part := range parts {
		total, size = total-part, size+math.Abs(part)
	}
	for j, part := range parts {
		if size > 0 {
			parts[j] += total * (math.Abs(part) / size)
		}
	}
	return parts
}

// valueAtRisk corrects the VaR v of the ranked draws by P(S > v) and P(S ≥ v) from all draws.
// Its error is how far the quantile moves when the chance moves by its own error, which
// needs no density, and is 0 well inside an atom.
func (r ranking) valueAtRisk(v, rest float64, above, atLeast Value) Value {
	end := func(chance Value, threshold float64) (target, reach float64) {
		shift, at := chance.Value-r.chanceAbove(threshold), max(r.place(rest), 1)
		// The shift passes over some ranked draws, whose number has a Poisson error of its own.
		passed := studentQuantile * math.Sqrt(math.Abs(shift)*(r[at].chance-r[at-1].chance))
		return rest - shift, math.Hypot(chance.Error, passed)
	}
	upper, up := end(above, clearOfTies(v))
	lower, down := end(atLeast, math.Nextafter(-clearOfTies(-v), math.Inf(-1)))
	value := v
	if above.Value > rest {
		value = r.exceededWith(upper)
	} else if atLeast.Value < rest {
		value = r.exceededWith(lower)
	}
	return Value{value, max(r.exceededWith(upper-up)-value, value-r.exceededWith(lower+down), 0) + marginAccuracy*math.Abs(value)}
}
