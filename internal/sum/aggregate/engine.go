package aggregate

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
)

// An Engine gives the law of one row's sum S: its survival at a Request's Amounts, its
// stop-loss function as the price of Layers, and its quantiles with each line's part.
type Engine interface {
	// Name is the method, as users read it.
	Name() string
	// Figures returns ErrUnsuited if another engine should serve the portfolio.
	Figures(ctx context.Context, p Portfolio, r Request) (Figures, error)
}

// ErrUnsuited means that an engine cannot serve a portfolio.
var ErrUnsuited = errors.New("the method does not suit the model")

// Archimedean is the ability of a copula to be one generator's, perhaps rotated.
type Archimedean interface {
	Generator() generator.Generator
	Family() copula.Family
}

// Elliptical is the ability of a copula to be that of a t law, or of its Gaussian limit.
type Elliptical interface {
	Correlation() *mat.SymDense
	DF() float64
}

var _ Archimedean = (*copula.Copula)(nil)
