package estimate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/pseudoobs"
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
	gumbel, err := copula.LookupFamily("gumbel")
	if err != nil {
		log.Fatal(err)
	}
	fit, err := estimate.Fit(context.Background(), sample, gumbel, estimate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("θ = %.2f\n", fit.Copula.Params()[0])
	// Output: θ = 1.46
}
