package kendall_test

import (
	"fmt"
	"log"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/kendall"
)

// Gumbel's Kendall function at d = 2 is w − w·log(w)/θ.
func Example() {
	c, err := copula.New("gumbel", []float64{2}, 2)
	if err != nil {
		log.Fatal(err)
	}
	period, err := kendall.Of(c.Generator()).ReturnPeriod(0.99)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("once in %.0f\n", period)
	// Output: once in 199
}
