package copula_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
)

func Example() {
	c, err := copula.New("gumbel", []float64{2}, 3)
	if err != nil {
		log.Fatal(err)
	}
	cdf, err := c.CDF(mat.NewDense(1, 3, []float64{0.5, 0.5, 0.5}))
	if err != nil {
		log.Fatal(err)
	}
	_, upper := c.Tails()
	fmt.Printf("C = %.4f, τ = %.1f, upper tail %.4f\n", cdf[0], c.Tau(), upper)
	// Output: C = 0.3010, τ = 0.5, upper tail 0.5858
}
