package diagnostics

import (
	"context"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// byColumn lays out a panel for each chosen column and each featured model.
func (in Input) byColumn(panels func(model shown, columns []int) ([]chart.Panel, error), remarks ...string) (chart.Picture, error) {
	const maxPanels = 6
	models := in.leading(1)
	columns, choice := in.leastUniform(max(maxPanels/len(models), 1))
	picture := chart.Picture{Note: in.note(append(remarks, choice)...), Columns: min(len(columns), 3), SharedY: true}
	if len(columns) == 4 {
		picture.Columns = 2
	}
	for _, model := range models {
		row, err := panels(model, columns)
		if err != nil {
			return picture, err
		}
		for k, j := range columns {
			row[k].Title = in.Sample.Name(j)
		}
		picture.Panels = append(picture.Panels, row...)
	}
	return picture, nil
}

// SimplexQQ returns the sorted V_j, less what the model expects of them.
func SimplexQQ(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	at := positions(in.Sample.Len())
	return in.byColumn(func(model shown, columns []int) ([]chart.Panel, error) {
		sortedV := func(s *ranked.Sample, rng *random.Stream) (joined []float64) {
			_, v := splitBy(model.Generated, s, rng)
			for _, j := range columns {
				joined = append(joined, orderStatistics(v[j], at)...)
			}
			return joined
		}
		expected, err := in.band(ctx, model.Generated, sortedV)
		if err != nil {
			return nil, err
		}
		data := in.observe(sortedV)
		var panels []chart.Panel
		for k, j := range columns {
			lo, hi := k*len(at), (k+1)*len(at)
			x := expected.mean[lo:hi]
			panels = append(panels, chart.Panel{
				X: chart.Axis{Label: "Model quantile of " + indexed("V", j), Scale: chart.Unit},
				Y: chart.Axis{Label: "Data less model"},
				Series: departures([]chart.Series{
					{Name: "data", Role: chart.DataLine, X: x, Y: data[lo:hi]},
					model.line(x, x),
					band{lower: expected.lower[lo:hi], upper: expected.upper[lo:hi]}.series(envelopeName, x),
				}, x),
			})
		}
		return panels, nil
	})
}

// Independence returns V_j against the rank of R, with the quartiles of V_j in
// slices of R.
func Independence(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	n := in.Sample.Len()
	centres := make([]float64, min(max(n/60, 2), 10))
	for k := range centres {
		centres[k] = (float64(k) + 0.5) / float64(len(centres))
	}
	drawn, remark := in.pick(maxPoints), ""
	if len(drawn) < n {
		remark = fmt.Sprintf("%d of the points are drawn.", len(drawn))
	}
	if len(generator.Atoms(in.leading(1)[0].Generator())) > 0 {
		remark += " Rows on an atom of R are in random order."
	}
	return in.byColumn(func(model shown, columns []int) ([]chart.Panel, error) {
		expected, err := in.expect(ctx, model.Generated, func(s *ranked.Sample, rng *random.Stream) []float64 {
			return slicedQuartiles(byRadius(model, columns, s, rng), len(centres))
		})
		if err != nil {
			return nil, err
		}
		v := byRadius(model, columns, in.Sample, random.New(in.Seed, random.TieBreaking, 0))
		data := slicedQuartiles(v, len(centres))
		var panels []chart.Panel
		for k, j := range columns {
			points := chart.Series{Name: "data", Role: chart.Backdrop}
			for _, i := range drawn {
				points.X, points.Y = append(points.X, float64(i+1)/float64(n+1)), append(points.Y, v[k][i])
			}
			series := []chart.Series{points}
			for quartile := range 3 {
				lo := (3*k + quartile) * len(centres)
				series = append(series,
					chart.Series{Name: "quartiles of the data", Role: chart.DataLine, X: centres, Y: data[lo : lo+len(centres)]},
					model.line(centres, expected[lo:lo+len(centres)]))
			}
			panels = append(panels, chart.Panel{
				X: chart.Axis{Label: "Rank of R", Scale: chart.Unit}, Y: chart.Axis{Label: indexed("V", j), Scale: chart.Unit}, Series: series,
			})
		}
		return panels, nil
	}, remark)
}

// byRadius returns the V_j of the columns, with the rows in order of R.
func byRadius(model shown, columns []int, s *ranked.Sample, rng *random.Stream) [][]float64 {
	logR, v := splitBy(model.Generated, s, rng)
	// The data's rows are sorted, and equal radii must not inherit that order.
	shuffled, order, keys := make([]int32, len(logR)), make([]int32, len(logR)), make([]float64, len(logR))
	for i := range shuffled {
		shuffled[i] = int32(i)
	}
	rng.Shuffle(shuffled)
	for i, row := range shuffled {
		keys[i] = logR[row]
	}
	new(dominance.Sorter).Order(order, keys)
	// On an atom of R, only the noise of the ranks sets the radii apart.
	g, n := model.Generator(), float64(len(order))
	for _, atom := range generator.Atoms(g) {
		if atom.Mass*n >= 2 {
			end := int(math.Round(n * min(max(1-radius.SurvivalAt(g, atom.LogRadius), 0), 1)))
			rng.Shuffle(order[max(end-int(math.Round(n*atom.Mass)), 0):end])
		}
	}
	sorted := make([][]float64, len(columns))
	for k, j := range columns {
		sorted[k] = make([]float64, len(order))
		for position, i := range order {
			sorted[k][position] = v[j][shuffled[i]]
		}
	}
	return sorted
}

// slicedQuartiles cuts each column into count slices. It returns their
// quartiles by column, then by quartile, then by slice.
func slicedQuartiles(columns [][]float64, count int) []float64 {
	quartiles := make([]float64, 3*count*len(columns))
	for k, column := range columns {
		for slice := range count {
			part := column[slice*len(column)/count : (slice+1)*len(column)/count]
			for q, value := range orderStatistics(part, []int{len(part) / 4, len(part) / 2, 3 * len(part) / 4}) {
				quartiles[(3*k+q)*count+slice] = value
			}
		}
	}
	return quartiles
}
