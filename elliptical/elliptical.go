// Package elliptical holds the Gaussian and the t copula, with a full correlation matrix.
//
// They are the copulas of X = Z and of X = Z/√(χ²_ν/ν), where Z is normal with the
// correlation matrix R. Each pair of columns has its own τ, and its two tails are alike.
package elliptical

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/student"
)

// The families.
const (
	Gaussian = "gaussian"
	T        = "t"
)

// Outside these degrees of freedom, the t law's own terms leave the range of a float64.
const leastDF, mostDF = 1e-100, 1e100

// A Copula is a Gaussian or a t copula. It is immutable and safe for concurrent use.
type Copula struct {
	family      string
	params      []float64
	correlation [][]float64
	df          float64
	joint       *student.Joint
}

var _ copula.Model = (*Copula)(nil)

var errNoCopula = errors.New("there is no copula")

// New returns a copula in d ≥ 2 dimensions. The parameters of "gaussian" are the upper
// triangle of a positive definite correlation matrix, by rows: r12, r13, …, r23, ….
// Those of "t" are the same, and then its degrees of freedom, a real number above 0.
func New(family string, params []float64, d int) (*Copula, error) {
	c := &Copula{family: strings.ToLower(family), params: slices.Clone(params), df: math.Inf(1)}
	if c.family != Gaussian && c.family != T {
		return nil, fmt.Errorf("the elliptical families are gaussian and t, not %q", family)
	}
	if d < 2 {
		return nil, fmt.Errorf("a copula has at least 2 dimensions, not %d", d)
	}
	want, what := float64(d)*float64(d-1)/2, "the upper triangle of its correlation matrix, by rows"
	if c.family == T {
		want, what = want+1, what+", and then df"
	}
	if float64(len(params)) != want {
		return nil, fmt.Errorf("%s in dimension %d takes %.0f parameter(s), not %d: %s", c.family, d, want, len(params), what)
	}
	for k, rho := range params[:d*(d-1)/2] {
		if !(math.Abs(rho) < 1) {
			return nil, fmt.Errorf("%s: %s must be strictly between -1 and 1, not %v", c.family, paramNames(c.family, d)[k], rho)
		}
	}
	if c.family == T {
		if c.df = params[len(params)-1]; !(c.df >= leastDF && c.df <= mostDF) {
			return nil, fmt.Errorf("t: df must be positive and finite (from %v to %v), not %v", leastDF, mostDF, c.df)
		}
	}
	c.correlation = student.Matrix(params, d)
	var bad int
	if c.joint, bad = student.NewJoint(c.correlation, student.InOrder(d), c.df); c.joint == nil {
		return nil, fmt.Errorf("%s: the correlation matrix is not positive definite: columns 1 to %d cannot have these correlations together", c.family, bad)
	}
	return c, nil
}

// Name returns "gaussian" or "t".
func (c *Copula) Name() string { return c.family }

// Dim returns the number of columns.
func (c *Copula) Dim() int { return len(c.correlation) }

// Params returns a copy of the parameters, as New takes them.
func (c *Copula) Params() []float64 { return slices.Clone(c.params) }

// ParamNames returns r12, r13, …, and df for a t. From 10 columns on they are r1_2, r1_3, ….
func (c *Copula) ParamNames() []string { return paramNames(c.family, c.Dim()) }

func paramNames(family string, d int) (names []string) {
	format := "r%d%d"
	if d >= 10 {
		format = "r%d_%d"
	}
	names = lists.Map(lists.Pairs(d), func(pair [2]int) string { return fmt.Sprintf(format, pair[0]+1, pair[1]+1) })
	if family == T {
		names = append(names, "df")
	}
	return names
}

// Correlation returns a copy of R.
func (c *Copula) Correlation() *mat.SymDense {
	if c.joint == nil {
		return new(mat.SymDense)
	}
	return mat.NewSymDense(c.Dim(), slices.Concat(c.correlation...))
}

// DF returns the degrees of freedom ν, which are +Inf for the Gaussian copula.
func (c *Copula) DF() float64 { return c.df }

// String returns the family with its parameters, as in t(0.5, 4). From four columns on it
// gives the range of the correlations, as in t(r from 0.1 to 0.7, df 4).
func (c *Copula) String() string {
	const mostListed = 3
	if c == nil || c.joint == nil {
		return "<no copula>"
	}
	var parts []string
	if d := c.Dim(); d > mostListed {
		upper := c.params[:d*(d-1)/2]
		parts = append(parts, fmt.Sprintf("r from %.4g to %.4g", slices.Min(upper), slices.Max(upper)))
		if c.family == T {
			parts = append(parts, fmt.Sprintf("df %.4g", c.df))
		}
	} else {
		parts = lists.Map(c.params, func(p float64) string { return fmt.Sprintf("%.4g", p) })
	}
	return c.family + "(" + strings.Join(parts, ", ") + ")"
}

// Pair returns the dependence of two different columns, counted from 0:
//
//	τ = (2/π)·asin ρ,  λ = 2·t_(ν+1)(−√((ν + 1)(1 − ρ)/(1 + ρ))) in both tails.
func (c *Copula) Pair(a, b int) (copula.Dependence, error) {
	if a == b || min(a, b) < 0 || max(a, b) >= c.Dim() {
		return copula.Dependence{}, fmt.Errorf("a pair is two different columns from 0 to %d; got %d and %d", c.Dim()-1, a, b)
	}
	rho := c.correlation[a][b]
	tail := student.NewLaw(c.df + 1).TailDependence(rho)
	return copula.Dependence{Tau: student.Tau(rho), TailLower: tail, TailUpper: tail}, nil
}
