package rival

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// contamination is the share of the rows that every model lets fall anywhere, so that no single
// row decides a test, not even one outside the support. From 0.001 to 0.05, power is alike.
const contamination = 0.01

// contaminated mixes a little independence into a table of probabilities.
func (g *grid) contaminated(mass func(a, b int) float64) []float64 {
	return g.tabulate(func(a, b int) float64 {
		return (1-contamination)*max(mass(a, b), 0) + contamination*g.width(a)*g.width(b)
	})
}

// archimedean returns the probabilities of the cells for any two columns. They are
// differences of C(u, v) = ψ(ψ⁻¹(u) + ψ⁻¹(v)), so the copula needs no density.
func (g *grid) archimedean(psi generator.Generator) []float64 {
	bands := g.bands()
	work, c := scratch.Grid[float64](2, bands-1), scratch.Grid[float64](bands+1, bands+1)
	logX, logSum := work[0], work[1]
	vmath.Log(logSum, g.edges[1:bands])
	psi.LogInverse(logX, logSum)
	copy(c[bands], g.edges)
	for a := 1; a < bands; a++ { // C is symmetric, so its lower triangle is enough
		vmath.Fill(logSum[:a], logX[a-1])
		vmath.LogAddExp(logSum, logSum[:a], logX)
		psi.LogPsi(c[a][1:a+1], logSum[:a])
		vmath.Exp(c[a][1:], c[a][1:a+1])
	}
	at := func(a, b int) float64 { return c[max(a, b)][min(a, b)] }
	return g.contaminated(func(a, b int) float64 { return at(a+1, b+1) - at(a, b+1) - at(a+1, b) + at(a, b) })
}

// An elliptical family is given by the quantile function of its margins, and by
// P(Y ≤ y | X = x) as a function of x and of (y − ρx)/√(1 − ρ²).
type elliptical struct {
	quantile    func(u float64) float64
	conditional func(x, residual float64) float64
}

var gaussian = elliptical{
	distuv.UnitNormal.Quantile,
	func(_, residual float64) float64 { return distuv.UnitNormal.CDF(residual) },
}

// student is the t family with 4 degrees of freedom. Its quantile has a closed form,
// and so has its conditional law, a t law with 5.
var student = elliptical{
	func(u float64) float64 {
		root := math.Sqrt(4 * u * (1 - u))
		return math.Copysign(2*math.Sqrt(max(math.Cos(math.Acos(root)/3)/root-1, 0)), u-0.5)
	},
	func(x, residual float64) float64 {
		tangent := residual / math.Sqrt(4+x*x)
		squaredCosine := 1 / (1 + tangent*tangent)
		return 0.5 + (math.Atan(tangent)+tangent*squaredCosine*(1+2*squaredCosine/3))/math.Pi
	},
}

// masses returns the probabilities of the cells at the given τ. The conditional law
// is exact in one column, and is taken at the middle of the band in the other.
func (e elliptical) masses(g *grid, tau float64) []float64 {
	rho, residualSD := math.Sincos(math.Pi * tau / 2)
	bands := g.bands()
	cuts, below := make([]float64, bands), scratch.Grid[float64](bands, bands+1)
	for b := 1; b < bands; b++ {
		cuts[b] = e.quantile(g.edges[b])
	}
	for a, row := range below {
		x := e.quantile(g.edges[a] + g.width(a)/2)
		for b := 1; b < bands; b++ {
			row[b] = g.width(a) * e.conditional(x, (cuts[b]-rho*x)/residualSD)
		}
		row[bands] = g.width(a)
	}
	return g.contaminated(func(a, b int) float64 { return (below[a][b+1] - below[a][b] + below[b][a+1] - below[b][a]) / 2 })
}
