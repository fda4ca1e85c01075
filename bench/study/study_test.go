package main

import (
	"math"
	"testing"

	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testkit"
)

// These are small versions of the study. Each allows 3.5 standard errors of its
// own simulation.
const allowance = 3.5

var small = study{seed: 1}

func binomialSlack(p float64, count int) float64 {
	return allowance * math.Sqrt(p*(1-p)/float64(count))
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
	const count = 120
	for _, treatment := range []treatment{untied, someZeros} {
		for k, share := range small.rejections(from(atTau("gumbel", 0.5, 2)), treatment, family("gumbel"), count) {
			kit.Near(t, treatment.name+", "+testNames[k], share, 0.05, binomialSlack(0.05, count))
		}
	}
}

func TestFalseModelsAreRejected(t *testing.T) {
	mean := 0.0
	for _, m := range falseModels() {
		mean += small.rejections(m.draw, untied, family(m.tested), 40)[4] / 5
	}
	if mean < 0.48 {
		t.Errorf("the mean power is %v", mean)
	}
}

func TestIntervalsCover(t *testing.T) {
	const count = 60
	for _, share := range small.covered(atTau("clayton", 0.5, 2), fiveLevels, estimate.Kendall, count) {
		kit.Near(t, "coverage", share, 0.95, binomialSlack(0.95, count))
	}
}

func TestTheTrueFamilyWins(t *testing.T) {
	const count = 40
	if share := small.winShares(atTau("joe", 0.4, 2), count)[0]; share < 0.93-binomialSlack(0.93, count) {
		t.Errorf("it won in the share %v", share)
	}
}
