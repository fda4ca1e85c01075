package selection

import (
	"fmt"
	"math"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/verdict"
)

// Rejected reports whether the model was tested, and its combined p-value is at
// most 0.05.
func (m Model) Rejected() bool { return verdict.Of(m.Tests) == verdict.Rejected }

// Verdict says in words which model is best, by how much, and whether it holds. It
// counts a model once, however many fits have collapsed onto it.
func (r *Result) Verdict() string {
	distinct := r.distinct()
	var tested, unrejected []Model
	for _, m := range distinct {
		if m.Tests != nil {
			if tested = append(tested, m); !m.Rejected() {
				unrejected = append(unrejected, m)
			}
		}
	}
	var sentences []string
	allFail := len(tested) > 0 && len(unrejected) == 0
	if allFail {
		sentences = append(sentences, allRejected(len(tested), len(distinct), len(r.Models)+len(r.Others)))
	}
	best, archimedean := distinct[0], r.Models[0]
	overtaken := best.Name() != archimedean.Name() // by another kind
	undone := r.Likeliest != nil && (!overtaken || r.Likeliest.Score < best.Score)
	sentences = append(sentences, r.lead(distinct, !allFail && !undone), verdict.Sentence("It", best.Tests))
	if overtaken && distinct[1].Name() != archimedean.Name() {
		sentences = append(sentences, fmt.Sprintf("It gains %.1f in %s on the best exchangeable Archimedean model, %s.",
			archimedean.Score-best.Score, strings.ToUpper(string(r.Criterion)), archimedean.Name()))
	}
	if best.Rejected() && len(unrejected) > 0 {
		sentences = append(sentences, fmt.Sprintf("The best model that is not rejected is %s (p = %.3g).",
			unrejected[0].Name(), unrejected[0].Tests.Combined.P))
	}
	for _, m := range r.Models {
		if m.SameAs == best.Name() && len(m.Copula.Params()) < len(best.Copula.Params()) {
			sentences = append(sentences, fmt.Sprintf("The fit of %s has collapsed onto %s, which has fewer parameters.", best.Name(), m.Name()))
			break
		}
	}
	if l := r.Likeliest; undone {
		sentences = append(sentences, fmt.Sprintf(
			"By maximum likelihood %s would be first, with %s %.1f against %.1f for %s; %s fits and ranks that way.",
			l.Copula.Family().Name(), strings.ToUpper(string(r.Criterion)), l.Score, l.BestScore, archimedean.Name(), message.Method.Is("mpl").In(r.wording)))
	}
	return strings.Join(sentences, " ")
}

func allRejected(tested, distinct, all int) string {
	candidate := "candidate"
	if distinct < all {
		candidate = "distinct candidate"
	}
	switch tested {
	case 1:
		return "The only model that was tested is rejected at the 5% level."
	case distinct:
		return "No model fits: every " + candidate + " is rejected at the 5% level."
	}
	return fmt.Sprintf("No tested model fits: %d of the %d %ss were tested, the best among them, and each is rejected at the 5%% level.", tested, distinct, candidate)
}

// lead says by how much the best model leads the next distinct one, and if judge is set, what such a
// lead is worth. Among rejected models it is worth little, as it is if maximising
// the likelihoods would undo it.
func (r *Result) lead(distinct []Model, judge bool) string {
	best := distinct[0]
	described := fmt.Sprintf("%s (τ = %.3f)", best.Name(), best.tau())
	if _, alike := best.model().(kinds.Generated); !alike && best.Model.Dim() > 2 {
		described = fmt.Sprintf("%s (mean τ = %.3f)", best.Name(), best.tau())
	}
	if len(r.Models)+len(r.Others) == 1 {
		return "The only candidate is " + described + "."
	}
	if len(distinct) < 2 {
		return "The best model is " + described + "; every other fit is the same model."
	}
	second, lead := distinct[1].Name(), distinct[1].Score-best.Score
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

func (m Model) model() copula.Model { return kinds.ModelOf(m.Copula, m.Model) }

func (m Model) tau() float64 { return kinds.MeanDependence(m.model()).Tau }
