package radial_test

import (
	"fmt"
	"log"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/radial"
)

// Clayton's radial law at θ = 1 and d = 2 is F_R(r) = (r/(1 + r))².
func Example() {
	c, err := copula.New("clayton", []float64{1}, 2)
	if err != nil {
		log.Fatal(err)
	}
	p, err := radial.Of(c.Generator()).CDF(3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", p)
	// Output: 0.5625
}
