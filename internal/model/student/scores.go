package student

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// reach is the normal score of a probability of 3·10⁻¹⁰, beyond the ranks of any sample.
	reach = 6.2
	// terms gives a polynomial at least 7 digits over that range, from ν = 1/2 on.
	terms = 24
	// knee is the size of x beyond which the ratio levels off, so that nodes may thin out.
	knee = 4
)

// Scores converts between normal scores g = Φ⁻¹(u) and values y = x/√ν of the same
// probability u. Under the normal law they are the same.
//
// s = √(ν·log(1 + y²)) is so nearly |g| that their ratio is a short polynomial in either.
// So a new ν costs a few quantiles, not one for each row.
type Scores struct {
	Law
	fromNormal polynomial
	toNormal   func() *polynomial // built on first use: a search for ν needs none
}

// NewScores returns the conversion for df degrees of freedom.
func NewScores(df float64) *Scores {
	c := &Scores{Law: NewLaw(df)}
	if c.Normal() {
		return c
	}
	ofNormal := func(g float64) float64 { return math.Sqrt(2 * df * logCosh(c.angleOfNormal(g))) }
	c.fromNormal.fit(reach, func(g float64) float64 { return ofNormal(g) / g })
	c.toNormal = sync.OnceValue(func() *polynomial {
		var p polynomial
		p.fit(ofNormal(reach), func(s float64) float64 { return c.normalOfAngle(angleOfSquare(s*s/df)) / s })
		return &p
	})
	return c
}

func (l Law) angleOfNormal(g float64) float64 { return l.upperQuantile(NewLaw(math.Inf(1)).logTail(g)) }
func (l Law) normalOfAngle(w float64) float64 { return NewLaw(math.Inf(1)).upperQuantile(l.logTail(w)) }

// Values sets y, which may be g, to the values of the normal scores g. It returns
// Σ LogKernel(y², 1).
func (c *Scores) Values(y, g []float64) (logKernel float64) {
	if c.Normal() {
		copy(y, g)
		return -vmath.Dot(g, g) / 2
	}
	arena := scratch.Get()
	defer arena.Release()
	size, square := arena.Floats(len(g)), arena.Floats(len(g))
	for i, v := range g {
		size[i] = math.Abs(v)
	}
	c.fromNormal.times(square, size, arena)
	vmath.Mul(square, square, square)
	vmath.Affine(square, square, 1/c.df, 0)
	if !vmath.Within(size, 0, reach) {
		for i, v := range size {
			if math.IsInf(v, 1) {
				square[i] = v
			} else if v > reach {
				square[i] = 2 * logCosh(c.angleOfNormal(v))
			}
		}
	}
	logKernel = -(c.df + 1) / 2 * vmath.Sum(square)
	vmath.Expm1(square, square)
	for i, v := range g {
		y[i] = math.Copysign(math.Sqrt(square[i]), v)
	}
	return logKernel
}

// Normals replaces values by their normal scores.
func (c *Scores) Normals(y []float64) {
	if c.Normal() {
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	s, g := arena.Floats(len(y)), arena.Floats(len(y))
	vmath.Mul(s, y, y)
	vmath.Log1p(s, s)
	for i, v := range s {
		s[i] = math.Sqrt(c.df * v)
	}
	toNormal := c.toNormal()
	toNormal.times(g, s, arena)
	for i, v := range y {
		switch {
		case math.IsInf(v, 0):
		case s[i] > toNormal.end:
			y[i] = math.Copysign(c.normalOfAngle(math.Asinh(math.Abs(v))), v)
		default:
			y[i] = math.Copysign(g[i], v)
		}
	}
}

// LogKernel returns the part of the log-density of d values that depends on them, through
// q = yᵀR⁻¹y: −(ν + d)/2·log(1 + q), or −q/2 under the normal law.
func (l Law) LogKernel(q float64, d int) float64 {
	if l.Normal() {
		return -q / 2
	}
	return -(l.df + float64(d)) / 2 * math.Log1p(q)
}

// LogConstant returns the rest of the log-density of the copula of d values, but for
// −log √det R: the sum of log(B(ν/2, 1/2)/B((ν + k)/2, 1/2)) over k < d.
func (l Law) LogConstant(d int) (sum float64) {
	for k := 1; k < d && !l.Normal(); k++ {
		sum += l.logBeta - special.LogBeta((l.df+float64(k))/2, 0.5)
	}
	return sum
}

// DF returns ν.
func (l Law) DF() float64 { return l.df }

// A polynomial interpolates a function on [0, end] at Chebyshev's nodes of x/(x + knee).
type polynomial struct {
	end    float64
	powers [terms]float64 // of that variable, scaled to [−1, 1]
}

// chebyshev[k] holds T_k at the nodes, and its coefficients.
var chebyshev = func() (t [terms]struct{ values, powers [terms]float64 }) {
	t[0].powers[0], t[1].powers[1] = 1, 1
	for k := range t {
		for i := range terms {
			t[k].values[i] = math.Cos(math.Pi * float64(k*(2*i+1)) / (2 * terms))
			if k >= 2 {
				t[k].powers[i] = 2*t[k-1].powers[(i+terms-1)%terms] - t[k-2].powers[i]
			}
		}
	}
	return t
}()

func (p *polynomial) fit(end float64, f func(float64) float64) {
	var values [terms]float64
	for i, node := range chebyshev[1].values {
		share := end / (end + knee) * (node + 1) / 2
		values[i] = f(knee * share / (1 - share))
	}
	p.end = end
	for k := range chebyshev {
		weight := vmath.Dot(values[:], chebyshev[k].values[:]) * float64(min(k+1, 2)) / terms
		vmath.AddScaled(p.powers[:], p.powers[:], weight, chebyshev[k].powers[:])
	}
}

// times sets dst to x·p(x), which means nothing beyond the end.
func (p *polynomial) times(dst, x []float64, arena *scratch.Arena) {
	t, ones := arena.Floats(len(x)), arena.Floats(len(x))
	vmath.Affine(t, x, 1, knee)
	vmath.Div(t, x, t)
	vmath.Affine(t, t, 2*(p.end+knee)/p.end, -1)
	vmath.Fill(ones, 1)
	vmath.Homogeneous(dst, t, ones, p.powers[:])
	vmath.Mul(dst, dst, x)
}
