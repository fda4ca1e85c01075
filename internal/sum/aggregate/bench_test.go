package aggregate

import (
	"fmt"
	"math"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// benchmark builds the model afresh for each call, as a caller that moves the parameters does.
func benchmark(b *testing.B, run engine, d int, r Request) {
	r.Levels, r.Layers, r.Allocate, r.Workers = []float64{0.95, 0.99, 0.995}, []Layer{{10, 10}}, true, 1
	for i := range 40 {
		r.Amounts = append(r.Amounts, math.Pow(1.2, float64(i))/2)
	}
	margins := map[string]func(scale float64) *margin.Margin{
		"lognormal": func(scale float64) *margin.Margin { return law("lognormal", math.Log(scale), 1.3) },
		"burr":      func(scale float64) *margin.Margin { return law("burr", 1.5, 1.2, scale) },
		"gb2":       func(scale float64) *margin.Margin { return law("gb2", 1.5, 1.2, 0.8, scale) },
	}
	for _, family := range []string{"gumbel", "gamma-simplex"} {
		for _, name := range []string{"lognormal", "burr", "gb2", "pro rata"} {
			b.Run(family+"/"+name, func(b *testing.B) {
				for b.Loop() {
					p, build := Portfolio{Copula: kit.Model(family, d, 1.4)}, margins[name]
					if build == nil {
						p.Covers, p.ProRata, build = make([]*Layer, d), map[int]int{1: 0}, margins["burr"]
						p.Covers[0] = &Layer{1, 30}
					}
					for j := range d {
						p.Margins = append(p.Margins, build(float64(1+j)))
					}
					kit.Must(run(b.Context(), p, r))
				}
			})
		}
	}
}

func BenchmarkQuadrature(b *testing.B) {
	for _, tolerance := range []float64{1e-5, 1e-8} {
		b.Run(fmt.Sprint(tolerance), func(b *testing.B) { benchmark(b, Quadrature{}.Figures, 2, Request{Tolerance: tolerance}) })
	}
}

func BenchmarkSimulate(b *testing.B) { benchmark(b, Simulation{}.Figures, 6, Request{Draws: 1 << 14}) }
