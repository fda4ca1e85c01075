package generator_test

import (
	"math"

	"github.com/fitcop/fitcop/series"
)

type formula = func(x series.Series) series.Series

func oneMinus(x series.Series) series.Series { return series.Const(1).Sub(x) }

func powerFormula(p float64) formula {
	return func(x series.Series) series.Series { return oneMinus(x).Pow(p) }
}

// cutAt returns psi below end, and 0 from there on.
func cutAt(end float64, psi formula) formula {
	return func(x series.Series) series.Series {
		if x.Value() >= end {
			return series.Const(0)
		}
		return psi(x)
	}
}

// mixFormulas returns share·a + (1 − share)·b.
func mixFormulas(share float64, a, b formula) formula {
	return func(x series.Series) series.Series { return a(x).MulConst(share).Add(b(x).MulConst(1 - share)) }
}

func stretchFormula(scale float64, psi formula) formula {
	return func(x series.Series) series.Series { return psi(x.Div(series.Const(scale))) }
}

func expFormula(x series.Series) series.Series { return x.Neg().Exp() }

func claytonFormula(theta float64) formula {
	if theta == 0 {
		return expFormula
	}
	return func(x series.Series) series.Series { return x.MulConst(theta).Log1p().MulConst(-1 / theta).Exp() }
}

func plainClaytonFormula(theta float64) formula {
	return func(x series.Series) series.Series { return x.MulConst(theta).AddConst(1).Pow(-1 / theta) }
}

func gumbelFormula(theta float64) formula {
	return func(x series.Series) series.Series { return x.Pow(1 / theta).Neg().Exp() }
}

func frankFormula(theta float64) formula {
	return func(x series.Series) series.Series {
		return expFormula(x).MulConst(math.Expm1(-theta)).Log1p().MulConst(-1 / theta)
	}
}

func amhFormula(theta float64) formula {
	return func(x series.Series) series.Series {
		return expFormula(x).MulConst(1 - theta).Div(oneMinus(expFormula(x).MulConst(theta)))
	}
}

// plainJoeFormula cancels at both ends, as a user's first attempt would.
func plainJoeFormula(theta float64) formula {
	return func(x series.Series) series.Series { return oneMinus(oneMinus(expFormula(x)).Pow(1 / theta)) }
}
