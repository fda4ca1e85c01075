package convolution

import (
	"testing"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

var usualLevels = []float64{0.95, 0.99, 0.995, 0.999}

// differentLines returns d lognormal, Lomax, gamma and Weibull lines with zeros.
func differentLines(d int) (margins []*margin.Margin) {
	for j := range d {
		x := float64(j) / float64(d)
		m := []*margin.Margin{law("lognormal", x, 1+x/2), law("lomax", 2+x, 3), law("gamma", 0.5+x, 4), law("weibull", 0.5+x/2, 2)}[j%4]
		margins = append(margins, testkit.Must(m.WithZeros(0.2+0.6*x)))
	}
	return margins
}

func BenchmarkCompute(b *testing.B) {
	equal, six := parseMargins("lognormal(0 1) each", 10), differentLines(6)
	covers := make([]*aggregate.Layer, 6)
	for j := range covers {
		covers[j] = &aggregate.Layer{Attachment: 1, Limit: float64(10 + 5*j)}
	}
	for _, c := range []struct {
		name      string
		copula    member
		margins   []*margin.Margin
		covers    []*aggregate.Layer
		allocate  bool
		tolerance float64
	}{
		{"gumbel-ln-d10", member{"gumbel", []float64{2}}, equal, nil, false, 1e-6},
		{"gumbel-ln-d10-shares", member{"gumbel", []float64{2}}, equal, nil, true, 1e-6},
		{"six-gumbel", member{"gumbel", []float64{1.5}}, six, nil, true, 1e-4},
		{"six-gumbel-tight", member{"gumbel", []float64{1.5}}, six, nil, true, 1e-7},
		{"six-frank-180", member{"frank-180", []float64{3}}, six, nil, true, 1e-4},
		{"six-clayton", member{"clayton", []float64{1}}, six, nil, true, 1e-4},
		{"six-bb6", member{"bb6", []float64{1.5, 1.5}}, six, nil, true, 1e-4},
		{"six-covers", member{"gumbel", []float64{1.5}}, six, covers, true, 1e-4},
		{"three-empirical", member{"gumbel", []float64{1.5}}, []*margin.Margin{claims(1500, 1e-6, 1), claims(1500, 1e-6, 2), claims(1500, 1e-6, 3)}, nil, true, 1e-4},
		{"hundred", member{"gumbel", []float64{1.5}}, differentLines(100), nil, true, 1e-6},
	} {
		b.Run(c.name, func(b *testing.B) {
			model := testkit.Model(c.copula.family, len(c.margins), c.copula.params...)
			b.ReportAllocs()
			for b.Loop() {
				figures(b, model, c.margins, c.covers, aggregate.Request{Levels: usualLevels, Allocate: c.allocate, Tolerance: c.tolerance})
			}
		})
	}
}
