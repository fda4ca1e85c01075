package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func sortedUniforms(n int) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	u := make([]float64, n)
	for i := range u {
		u[i] = random.Float64()
	}
	slices.Sort(u)
	return u
}

// kPlotFixture uses powers of u, which resemble the quantiles of Kendall functions.
func kPlotFixture(n, fits int) KPlotData {
	power := func(name string, exponent float64) Curve {
		c := Curve{Name: name}
		for i := range 201 {
			u := float64(i) / 200
			c.X, c.Y = append(c.X, math.Pow(u, 2.6)), append(c.Y, math.Pow(u, exponent))
		}
		return c
	}
	data := KPlotData{Title: "K-plot of dégâts and Schäden (τ = 0.32)", Perfect: power("", 1)}
	for i, u := range sortedUniforms(n) {
		data.Sample.X = append(data.Sample.X, math.Pow(float64(i+1)/float64(n+1), 2.6))
		data.Sample.Y = append(data.Sample.Y, math.Pow(u, 1.7))
	}
	for i := range fits {
		data.Fits = append(data.Fits, power(fmt.Sprintf("gumbel, θ = 1.%d", 461+i), 1.7-0.6*float64(i)/float64(fits)))
	}
	return data
}

// qqFixture has logistic log radii, stretched by scale.
func qqFixture(n int, scale float64) QQData {
	data := QQData{Title: "Radial QQ-plot: Gumbel, θ = 1.461", Intercept: 0.02 * scale, Slope: 0.98}
	for i, u := range sortedUniforms(n) {
		p := float64(i+1) / float64(n+1)
		model, halfWidth := scale*math.Log(p/(1-p)), scale*2/math.Sqrt(float64(n)*p*(1-p))
		data.Model = append(data.Model, model)
		data.Sample = append(data.Sample, scale*math.Log(u/(1-u)))
		data.Lower, data.Upper = append(data.Lower, model-halfWidth), append(data.Upper, model+halfWidth)
	}
	return data
}

func build[Data KPlotData | QQData](tb testing.TB, picture func(Data) (*Figure, error), data Data) *Figure {
	tb.Helper()
	f, err := picture(data)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}
