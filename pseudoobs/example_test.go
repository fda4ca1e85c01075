package pseudoobs_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/pseudoobs"
)

func Example() {
	data := mat.NewDense(3, 2, []float64{500, 12, 500, 80, 90, 3})
	sample, err := pseudoobs.New(data, pseudoobs.Options{Ties: pseudoobs.Average})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Col(nil, 0, sample.Uniforms()))
	// Output: [0.625 0.625 0.25]
}
