package main

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// These are small versions of the study. Each allows 3.5 standard errors of its
// own simulation.
const allowance = 3.5

var small = study{seed: 1}

// The numbers of samples are those at which TestTheBoundsCatchFaults passes.
const (
	levelSamples    = 400
	coverageSamples = 300
)

// bounds returns the least and the greatest plausible number of successes in
// count trials of chance p. Each tail left out has at most the normal law's mass
// beyond the allowance, 1 in 4,300.
func bounds(p float64, count int) (least, most float64) {
	law, tail := distuv.Binomial{N: float64(count), P: p}, distuv.UnitNormal.Survival(allowance)
	for law.CDF(least) <= tail {
		least++
	}
	for law.Survival(most) > tail {
		most++
	}
	return least, most
}

func expectShare(t *testing.T, what string, share, p float64, count int) {
	t.Helper()
	least, most := bounds(p, count)
	got := math.Round(share * float64(count))
	t.Logf("%s: %v of %d, bounds %v and %v", what, got, count, least, most)
	if !(least <= got && got <= most) {
		t.Errorf("%s: the share %.3f is too far from %v", what, share, p)
	}
}

func TestTheBoundsCatchFaults(t *testing.T) {
	for _, c := range []struct {
		nominal, faulty float64
		count           int
	}{{0.05, 0, levelSamples}, {0.05, 0.005, levelSamples}, {0.05, 0.14, levelSamples}, {0.95, 0.85, coverageSamples}, {0.95, 1, coverageSamples}} {
		least, most := bounds(c.nominal, c.count)
		law := distuv.Binomial{N: float64(c.count), P: c.faulty}
		if passes := law.CDF(most) - law.CDF(least-1); !(passes < 0.01) {
			t.Errorf("a rate of %v passes for %v with chance %.3f", c.faulty, c.nominal, passes)
		}
	}
}

func TestTiesAndCensoringLeaveNoBias(t *testing.T) {
	const count = 12
	for i, treatment := range []treatment{fiveLevels, someZeros, manyZeros, censored} {
		for _, method := range []estimate.Method{estimate.Kendall, estimate.PseudoLikelihood, estimate.InverseTau} {
			e := small.errors(atTau([]string{"gumbel", "clayton"}[i%2], 0.5, 2+i/2), treatment, method, count)
			spread := math.Sqrt((e[1]*e[1] - e[0]*e[0]) / (count - 1))
			kit.Near(t, treatment.name+", "+string(method), e[0], 0, allowance*spread)
		}
	}
}

func TestTrueModelsAreRejectedAtTheLevel(t *testing.T) {
	const n, few = 150, 99 // with half the study's replicates, 5% is still a possible p-value
	for _, treatment := range []treatment{untied, someZeros} {
		for k, share := range small.means(levelSamples, rejections(n, few, from(atTau("gumbel", 0.5, 2)), treatment, "gumbel")) {
			expectShare(t, treatment.name+", "+testNames[k], share, 0.05, levelSamples)
		}
	}
}

func TestFalseModelsAreRejected(t *testing.T) {
	mean := 0.0
	for _, m := range falseModels() {
		mean += small.means(40, rejections(150, replicates, m.draw, untied, m.tested))[len(testNames)-1] / 5
	}
	if mean < 0.58 {
		t.Errorf("the mean power is %v", mean)
	}
}

func TestIntervalsCover(t *testing.T) {
	for k, share := range small.covered(atTau("clayton", 0.5, 2), fiveLevels, estimate.Kendall, coverageSamples) {
		expectShare(t, "coverage of "+[]string{"θ", "τ"}[k], share, 0.95, coverageSamples)
	}
}

func TestTheTrueFamilyWins(t *testing.T) {
	const count = 40
	least, _ := bounds(0.954, count) // the full study's share
	if share := small.winShares(atTau("joe", 0.4, 2), count)[0]; math.Round(share*count) < least {
		t.Errorf("it won in the share %v", share)
	}
}
