package radius

import (
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Sampler draws X = (ψ⁻¹(U_1), …, ψ⁻¹(U_d)). It is safe for concurrent use,
// as long as the generator is not tuned.
type Sampler struct {
	frailty ability.FrailtySampler // X = E/V with E exponential
	radial  ability.RadiusSampler  // X = R·S
}

// NewSampler returns the fastest Sampler that g allows.
func NewSampler(g generator.Generator) Sampler {
	if f, ok := g.(ability.FrailtySampler); ok && f.DrawLogFrailty(nil, random.New(0, random.Sampling, 0)) {
		return Sampler{frailty: f}
	}
	if r, ok := g.(ability.RadiusSampler); ok {
		return Sampler{radial: r}
	}
	return Sampler{radial: newInverter(g)}
}

// Draw fills the d columns of logX with independent draws of log X.
func (s Sampler) Draw(logX [][]float64, rng *random.Stream) {
	for lo, n := 0, len(logX[0]); lo < n; lo += scratch.Block {
		s.drawBlock(logX, lo, min(lo+scratch.Block, n), rng)
	}
}

func (s Sampler) drawBlock(logX [][]float64, lo, hi int, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	columns, logDivisor := arena.Window(logX, lo, hi), arena.Floats(hi-lo)
	for _, column := range columns {
		rng.Exponentials(column)
	}
	if s.frailty != nil {
		s.frailty.DrawLogFrailty(logDivisor, rng)
	} else { // X = R·E/ΣE (section 5.2)
		total := arena.Floats(hi - lo)
		clear(total)
		for _, column := range columns {
			vmath.AddScaled(total, total, 1, column)
		}
		vmath.Log(total, total)
		s.radial.DrawLogRadius(logDivisor, rng)
		vmath.AddScaled(logDivisor, total, -1, logDivisor)
	}
	for _, column := range columns {
		vmath.Log(column, column)
		vmath.AddScaled(column, column, -1, logDivisor)
	}
}
