package datasets_test

import (
	"fmt"
	"log"

	"github.com/fitcop/fitcop/datasets"
)

func Example() {
	loss, err := datasets.Lookup("loss")
	if err != nil {
		log.Fatal(err)
	}
	claims, err := loss.Matrix()
	if err != nil {
		log.Fatal(err)
	}
	rows, _ := claims.Dims()
	fmt.Println(rows, "claims of", loss.Columns, "starting with", claims.RawRowView(0))
	// Output: 1500 claims of [loss alae] starting with [10 3806]
}
