package gof_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/pseudoobs"
)

func Example() {
	ctx := context.Background()
	truth, err := copula.New("clayton", []float64{2}, 3)
	if err != nil {
		log.Fatal(err)
	}
	draws, err := truth.Sample(ctx, 500, copula.SampleOptions{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	sample, err := pseudoobs.New(draws, pseudoobs.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// The rotated family has its tail dependence in the wrong corner.
	wrong := copula.Family{Base: truth.Family().Base, Rotation: copula.Rotate180}
	fit, err := estimate.Fit(ctx, sample, wrong, estimate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	tests, err := gof.Test(ctx, sample, fit, gof.Options{Replicates: 99})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("p =", tests.Combined.P)
	// Output: p = 0.01
}
