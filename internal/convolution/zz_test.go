package convolution

import (
	"fmt"
	"github.com/fitcop/fitcop/internal/aggregate"
	"github.com/fitcop/fitcop/internal/testkit"
	"github.com/fitcop/fitcop/margin"
	"math"
	"math/rand/v2"
	"testing"
)

func TestFuzz(t *testing.T) {
	levels := []float64{0.5, 0.95, 0.995, 0.9999}
	for i := range 12 * len(members) {
		rng, m := rand.New(rand.NewPCG(77, uint64(i))), members[i/2%len(members)]
		p := pair{c: testkit.Model(m.family+[]string{"", "-180"}[i%2], 2, m.params...)}
		for range 2 {
			law, cover := awkwardLine(rng)
			p.margins, p.covers = append(p.margins, law), append(p.covers, cover)
		}
		tolerance := []float64{1e-4, 1e-6}[rng.IntN(2)]
		t.Run(fmt.Sprint(i, p.c, p.margins, p.covers[0], p.covers[1], tolerance), func(t *testing.T) {
			f := figures(t, p.c, p.margins, p.covers, aggregate.Request{Levels: levels, Allocate: true, Tolerance: tolerance})
			for k, level := range levels {
				p.check(t, level, f.Levels[k])
			}
		})
	}
}
func TestEmp(t *testing.T) {
	bad, n, uns := 0, 0, 0
	worst := 0.0
	for i := range 96 {
		rng, m := rand.New(rand.NewPCG(5, uint64(i))), members[i/2%len(members)]
		if m.family == "gamma-simplex" {
			continue
		}
		c := testkit.Model(m.family+[]string{"", "-180"}[i%2], 2, m.params...)
		unit := []float64{1e-9, .01, .1}[rng.IntN(3)]
		ms := []*margin.Margin{claims(50+rng.IntN(200), unit, uint64(i)), claims(50+rng.IntN(200), unit, uint64(i+999))}
		all := outcomes(c, ms, make([]*aggregate.Layer, 2))
		levels := []float64{.503, .9513, .9951}
		f, err := Compute(t.Context(), c, ms, nil, aggregate.Request{Levels: levels, Allocate: true, Tolerance: 1e-4})
		if err != nil {
			uns++
			fmt.Println(c, unit, err)
			continue
		}
		for k, p := range levels {
			var tail, b, b0 float64
			j := 0
			for ; tail+all[j].mass <= 1-p; j++ {
				tail += all[j].mass
			}
			s := all[j].sum
			tail = 0
			var am, a0 float64
			for _, o := range all {
				if o.sum > s*(1+1e-12) {
					tail += o.mass
					b += o.mass * o.sum
					b0 += o.mass * o.amounts[0]
				} else if o.sum > s*(1-1e-12) {
					am += o.mass
					a0 += o.mass * o.amounts[0]
				}
			}
			want := []float64{s, (b + (1-p-tail)*s) / (1 - p), (b0 + (1-p-tail)*a0/am) / (1 - p)}
			for q, g := range []aggregate.Value{f.Levels[k].VaR, f.Levels[k].TVaR, f.Levels[k].Euler[0]} {
				n++
				worst = max(worst, g.Error/g.Value)
				if math.Abs(g.Value-want[q]) > g.Error+1e-9 {
					bad++
					fmt.Println(c, unit, p, q, g, want[q])
				}
			}
		}
	}
	fmt.Println("bad", bad, "of", n, "unsuited", uns, "largest stated", worst)
}
