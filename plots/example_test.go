package plots_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"net/http"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

func Example() {
	loss, err := datasets.Lookup("loss")
	if err != nil {
		log.Fatal(err)
	}
	data, err := loss.Matrix()
	if err != nil {
		log.Fatal(err)
	}
	sample, err := pseudoobs.New(data, pseudoobs.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	gumbel, err := copula.New("gumbel", []float64{1.46}, 2)
	if err != nil {
		log.Fatal(err)
	}
	models := []selection.Model{{Result: estimate.Result{Copula: gumbel}}}
	figure, err := plots.Draw(context.Background(), plots.KPlot, sample, models, plots.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var image bytes.Buffer
	if err := figure.Write(&image, "png"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(http.DetectContentType(image.Bytes()))
	// Output: image/png
}
