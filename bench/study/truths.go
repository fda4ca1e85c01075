package main

import (
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// A truth is a law of claims, given by nothing but its survival function, and a way to record them.
type truth struct {
	name     string
	survival func(x float64) float64
	// family is the one of ours that is true, if any is.
	family string
	record func(x float64, rng *rand.Rand) float64
	// amounts are those at evenly spaced log-odds of being exceeded.
	amounts []float64
}

// The table of a truth reaches these log-odds on each side, in steps that linear interpolation
// of the logarithm follows to 10⁻⁵.
const tableOdds, tableStep = 30, 0.01

func newTruth(name, family string, survival func(x float64) float64) *truth {
	t := &truth{name: name, family: family, survival: survival, record: func(x float64, _ *rand.Rand) float64 { return x }}
	const leastLog, logs, fineness = -20, 70, 1 << 30
	for k := range int(2*tableOdds/tableStep) + 2 {
		rest := 1 / (1 + math.Exp(float64(k)*tableStep-tableOdds))
		at := func(i int) float64 { return leastLog + logs*float64(i)/fineness }
		t.amounts = append(t.amounts, at(sort.Search(fineness, func(i int) bool { return survival(math.Exp(at(i))) <= rest })))
	}
	return t
}

func (t *truth) recorded(record func(x float64, rng *rand.Rand) float64) *truth {
	t.record = record
	return t
}

func (t *truth) quantile(p float64) float64 {
	place := (min(max(math.Log(p/(1-p)), -tableOdds), tableOdds) + tableOdds) / tableStep
	k := int(place)
	return math.Exp(t.amounts[k] + (place-float64(k))*(t.amounts[k+1]-t.amounts[k]))
}

// excess returns E(X − x)₊.
func (t *truth) excess(x float64) (sum float64) {
	for from := math.Log(x); from < math.Log(x)+60; from++ {
		sum += quad.Fixed(func(s float64) float64 { return math.Exp(s) * t.survival(math.Exp(s)) }, from, from+1, 16, nil, 0)
	}
	return sum
}

func upperNormal(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

func lognormalTail(mu, sigma float64) func(float64) float64 {
	return func(x float64) float64 { return upperNormal((math.Log(x) - mu) / sigma) }
}

// roundedTo records a claim in whole steps, and as at least one.
func roundedTo(step float64) func(float64, *rand.Rand) float64 {
	return func(x float64, _ *rand.Rand) float64 { return step * max(math.Round(x/step), 1) }
}

// halfToOneDigit records half of the claims to one significant digit, as estimates are.
func halfToOneDigit(x float64, rng *rand.Rand) float64 {
	if unit := math.Pow10(int(math.Floor(math.Log10(x)))); rng.Float64() < 0.5 {
		return unit * math.Round(x/unit)
	}
	return x
}

// tuningTruths set the constants of the averaged margin.
func tuningTruths() []*truth {
	return []*truth{
		newTruth("two lognormals", "", func(x float64) float64 { return 0.9*lognormalTail(7, 0.9)(x) + 0.1*lognormalTail(9, 1.3)(x) }),
		newTruth("tapered Pareto", "", func(x float64) float64 { return math.Pow(1+x/3000, -1.2) * math.Exp(-x/300_000) }),
		newTruth("inverse Gaussian", "", func(x float64) float64 {
			const mean, shape = 6000, 1500.0
			root := math.Sqrt(shape / x)
			return max(upperNormal(root*(x/mean-1))-math.Exp(2*shape/mean)*upperNormal(root*(x/mean+1)), 0)
		}),
		newTruth("lomax(1.6)", "lomax", func(x float64) float64 { return math.Pow(1+x/5000, -1.6) }),
		newTruth("gamma(0.8)", "gamma", distuv.Gamma{Alpha: 0.8, Beta: 1.0 / 5000}.Survival),
		newTruth("lognormal(1.5), in thousands", "lognormal", lognormalTail(8, 1.5)).recorded(roundedTo(1000)),
	}
}

// reportedTruths had no part in setting them.
func reportedTruths() []*truth {
	return []*truth{
		newTruth("log-gamma", "", func(x float64) float64 {
			return distuv.Gamma{Alpha: 9, Beta: 3}.Survival(max(math.Log(x/100), 0))
		}),
		newTruth("four exponentials", "", func(x float64) float64 {
			return 0.6*math.Exp(-x/1000) + 0.3*math.Exp(-x/5000) + 0.085*math.Exp(-x/20_000) + 0.015*math.Exp(-x/70_000)
		}),
		newTruth("Fréchet(2.2), half to one digit", "", func(x float64) float64 { return -math.Expm1(-math.Pow(x/3000, -2.2)) }).recorded(halfToOneDigit),
		newTruth("Benktander I", "", func(x float64) float64 {
			const a, b = 0.9, 0.12
			s := max(math.Log(x/1000), 0)
			return (1 + 2*b*s/a) * math.Exp(-(a+1+b*s)*s)
		}),
		newTruth("weibull(0.5)", "weibull", func(x float64) float64 { return math.Exp(-math.Sqrt(x / 3000)) }),
		newTruth("burr(1.5, 1.6), in 500s", "burr", func(x float64) float64 { return math.Pow(1+math.Pow(x/4000, 1.6), -1.5) }).recorded(roundedTo(500)),
	}
}
