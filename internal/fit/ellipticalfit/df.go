package ellipticalfit

import (
	"math"

	"github.com/fitcop/fitcop/internal/model/student"
)

const (
	// A fitted df lies in this range. A million rows cannot tell its upper end from infinity.
	leastDF, mostDF = 0.5, 1000.0
	// df is searched as the heaviness log(1 + bend/df). The log-likelihood is nearly a parabola
	// in 1/df where df is large, and in log df where it is small.
	bend = 4
	// The differences reach this far in heaviness, which keeps it positive at mostDF.
	heavinessStep = 0.002
	// maxHeavinessMove bounds a step where the parabola is flat, or bends the wrong way.
	maxHeavinessMove = 0.4
)

func heaviness(df float64) float64   { return math.Log1p(bend / df) }
func dfOf(heaviness float64) float64 { return bend / math.Expm1(heaviness) }

func (s *solver) setDF(df float64) {
	if s.law == nil || s.law.DF() != df {
		s.law = student.NewScores(df)
	}
}

// stepDF takes a step of Newton's in df from the log-likelihood middle, and returns the gain that it expects.
func (s *solver) stepDF(middle float64) float64 {
	from := heaviness(s.law.DF())
	at := func(h float64) float64 { return s.rows.logLik(s.factor, student.NewScores(dfOf(h)), nil) - middle }
	below, above := at(from-heavinessStep), at(from+heavinessStep)
	slope, curvature := (above-below)/(2*heavinessStep), max(-(above+below)/(heavinessStep*heavinessStep), 0)
	move := math.Copysign(maxHeavinessMove, slope)
	if math.Abs(slope) < curvature*maxHeavinessMove {
		move = slope / curvature
	}
	s.setDF(min(max(dfOf(max(from+move, 0)), leastDF), mostDF))
	move = heaviness(s.law.DF()) - from
	return move * (slope - curvature*move/2)
}
