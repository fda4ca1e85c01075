package selection_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datasets"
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
	opts := selection.Options{Test: 1, Replicates: 200}
	for _, name := range []string{"clayton", "gumbel", "frank", "joe"} {
		family, err := copula.LookupFamily(name)
		if err != nil {
			log.Fatal(err)
		}
		opts.Families = append(opts.Families, family)
	}
	result, err := selection.Select(context.Background(), sample, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Models[0].Copula.Family().Name())
	// Output: gumbel
}
