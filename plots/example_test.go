package plots_test

import (
	"bytes"
	"fmt"
	"image/png"
	"log"

	"github.com/fitcop/fitcop/plots"
)

func ExampleKPlot() {
	expected := []float64{0.03, 0.10, 0.20, 0.35, 0.58}
	figure, err := plots.KPlot(plots.KPlotData{
		Title:  "K-plot of five claims",
		Sample: plots.Curve{X: expected, Y: []float64{0, 0.25, 0.25, 0.5, 1}},
		Fits:   []plots.Curve{{Name: "Gumbel, θ = 2", X: expected, Y: []float64{0.08, 0.21, 0.37, 0.55, 0.77}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := figure.Write(&file, "png"); err != nil {
		log.Fatal(err)
	}
	image, err := png.DecodeConfig(&file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(image.Width, "×", image.Height)
	// Output: 1000 × 800
}
