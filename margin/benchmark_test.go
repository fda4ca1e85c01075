package margin_test

import (
	"testing"

	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// draw returns n values of a margin.
func draw(m *margin.Margin, n int, seed uint64) []float64 {
	p, rest := uniforms(n, seed)
	if err := m.Quantiles(p, p, rest); err != nil {
		panic(err)
	}
	return p
}

func uniforms(n int, seed uint64) (p, rest []float64) {
	p, rest = make([]float64, n), make([]float64, n)
	random.New(seed, random.Sampling, 0).Uniforms(p)
	for i := range p {
		rest[i] = 1 - p[i]
	}
	return p, rest
}

// limited censors each value at a limit of its own.
func limited(values, limits []float64) margin.Sample {
	s := margin.Sample{Values: make([]float64, len(values)), Censored: make([]bool, len(values))}
	for i, v := range values {
		s.Values[i], s.Censored[i] = min(v, limits[i]), v > limits[i]
	}
	return s
}

// BenchmarkEightFamilies fits 10⁵ values, censored at limits that all differ.
func BenchmarkEightFamilies(b *testing.B) {
	const n = 100_000
	var specs []margin.Spec
	for _, family := range margin.Families()[:8] {
		specs = append(specs, margin.Spec{Family: family})
	}
	limits := draw(model("lognormal", 11.3, 1), n, 2)
	for _, truth := range []*margin.Margin{model("lognormal", 9.4, 1.7), model("lomax", 1.2, 15000)} {
		s := limited(draw(truth, n, 1), limits)
		b.Run(truth.Family(), func(b *testing.B) {
			for b.Loop() {
				kit.Must(margin.Select(b.Context(), s, margin.Options{Specs: specs}))
			}
		})
	}
}

// BenchmarkTest fits and tests one family.
func BenchmarkTest(b *testing.B) {
	large := margin.Sample{Name: "176000", Values: draw(model("lognormal", 5, 1), 176_000, 1)}
	for _, s := range []margin.Sample{column("loss", "loss"), large} {
		for _, family := range []string{"lognormal", "gb2"} {
			b.Run(s.Name+"/"+family, func(b *testing.B) {
				for b.Loop() {
					kit.Must(margin.Select(b.Context(), s, margin.Options{Specs: []margin.Spec{{Family: family}}, Test: 1}))
				}
			})
		}
	}
}

// BenchmarkSlices times 1,000 values, so its microseconds are nanoseconds a value.
func BenchmarkSlices(b *testing.B) {
	const n = 1000
	p, rest := uniforms(n, 1)
	for _, m := range members() {
		x, cdf, survival := draw(m, n, 1), make([]float64, n), make([]float64, n)
		b.Run("Tails/"+m.Family(), func(b *testing.B) {
			for b.Loop() {
				m.Tails(cdf, survival, x)
			}
		})
		b.Run("Quantiles/"+m.Family(), func(b *testing.B) {
			for b.Loop() {
				if err := m.Quantiles(cdf, p, rest); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
