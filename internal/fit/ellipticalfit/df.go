package ellipticalfit

import (
	"math"

	"github.com/fitcop/fitcop/internal/model/student"
)

const (
	// A fitted df lies in this range. A million rows cannot tell its upper end from infinity.
	leastDF, mostDF = 0.5, 1000.0
	// df is searched in the coordinate log(1 + bend/df). The log-likelihood is nearly a parabola
	// in 1/df where df is large, and in log df where it is small.
	bend = 4
	// The differences reach this far in that coordinate, which keeps it positive at mostDF.
	dfStep = 0.002
	// maxDFMove bounds a step where the parabola is flat, or bends the wrong way.
	maxDFMove = 0.4
)

func dfCoord(df float64) float64 { return math.Log1p(bend / df) }
func dfOf(coord float64) float64 { return bend / math.Expm1(coord) }

func (s *solver) setDF(df float64) {
	if s.law == nil || s.law.DF() != df {
		s.law = student.NewScores(df)
	}
}

// stepDF takes a step of Newton's in df from the log-likelihood middle, and returns the gain that it expects.
func (s *solver) stepDF(middle float64) float64 {
	from := dfCoord(s.law.DF())
	at := func(h float64) float64 { return s.rows.logLik(s.factor, student.NewScores(dfOf(h)), nil) - middle }
	below, above := at(from-dfStep), at(from+dfStep)
	slope, curvature := (above-below)/(2*dfStep), max(-(above+below)/(dfStep*dfStep), 0)
	move := math.Copysign(maxDFMove, slope)
	if math.Abs(slope) < curvature*maxDFMove {
		move = slope / curvature
	}
	s.setDF(min(max(dfOf(max(from+move, 0)), leastDF), mostDF))
	move = dfCoord(s.law.DF()) - from
	return move * (slope - curvature*move/2)
}
