package selection

import (
	"fmt"
	"math"
	"strings"

	"github.com/fitcop/fitcop/gof"
)

// level is the size of the tests that the verdict speaks of.
const level = 0.05

// Rejected reports whether the model was tested, and its combined p-value is at
// most 0.05.
func (m Model) Rejected() bool { return m.Tests != nil && m.Tests.Combined.P <= level }

// Verdict says in words which model is best, by how much, and whether it holds.
func (r *Result) Verdict() string {
	var tested, standing []Model
	for _, m := range r.Models {
		if m.Tests != nil {
			if tested = append(tested, m); !m.Rejected() {
				standing = append(standing, m)
			}
		}
	}
	var sentences []string
	noneStands := len(tested) > 0 && len(standing) == 0
	if noneStands {
		sentences = append(sentences, allRejected(len(tested), len(r.Models)))
	}
	best := r.Models[0]
	sentences = append(sentences, r.margin(!noneStands), best.testSentence())
	if best.Rejected() && len(standing) > 0 {
		sentences = append(sentences, fmt.Sprintf("The best model that is not rejected is %s (p = %.3g).",
			standing[0].name(), standing[0].Tests.Combined.P))
	}
	return strings.Join(sentences, " ")
}

func allRejected(tested, candidates int) string {
	switch tested {
	case 1:
		return "The only model that was tested is rejected at the 5% level."
	case candidates:
		return "No model fits: every candidate is rejected at the 5% level."
	}
	return fmt.Sprintf("No tested model fits: the best %d of the %d candidates were tested, and each is rejected at the 5%% level.", tested, candidates)
}

// margin says by how much the best model leads, and if judge is set, what such a
// lead is worth. Among rejected models it is worth little.
func (r *Result) margin(judge bool) string {
	best := r.Models[0]
	described := fmt.Sprintf("%s (τ = %.3f)", best.name(), best.Copula.Tau())
	if len(r.Models) == 1 {
		return "The only candidate is " + described + "."
	}
	second, lead := r.Models[1].name(), r.Models[1].Score-best.Score
	switch {
	case math.IsInf(lead, 1):
		return "The best model is " + described + "; no other has a usable likelihood."
	case r.Criterion == Distance && lead < 0.1:
		return fmt.Sprintf("The best model is %s, but %s is about as near in penalised Kendall distance.", described, second)
	case r.Criterion == Distance:
		return fmt.Sprintf("The best model is %s; the penalised Kendall distance of the next, %s, is %.3g times as large.",
			described, second, math.Exp(lead))
	}
	strength := ": too close to call"
	switch {
	case !judge:
		strength = ""
	case lead >= 10:
		strength = ": a decisive lead"
	case lead >= 6:
		strength = ": a strong lead"
	case lead >= 2:
		strength = ": a modest lead"
	}
	return fmt.Sprintf("The best model is %s, ahead of %s by %.1f in %s%s.",
		described, second, lead, strings.ToUpper(string(r.Criterion)), strength)
}

func (m Model) testSentence() string {
	switch {
	case m.Tests == nil:
		return "It was not tested."
	case 1/float64(m.Tests.Replicates+1) > level:
		return fmt.Sprintf("With %d replicates no test can reject it at the 5%% level; use at least 19.", m.Tests.Replicates)
	case !m.Rejected():
		return fmt.Sprintf("It is not rejected at the 5%% level (combined p = %.3g).", m.Tests.Combined.P)
	}
	return fmt.Sprintf("It is rejected (combined p = %.3g): %s.", m.Tests.Combined.P, diagnosis(m.Tests))
}

// diagnosis says what the test with the smallest p-value found.
func diagnosis(t *gof.Result) string {
	switch t.Combined.Statistic {
	case t.Simplex.P:
		return "the simplex part is not uniform, so this generator does not describe the data, and it may be that no Archimedean one does"
	case t.Independence.P:
		return "the radial and simplex parts are not independent"
	case t.Kendall.P:
		return "its Kendall function is not the data's"
	}
	return "its radial law is not the data's"
}
