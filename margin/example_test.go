package margin_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/margin"
)

// The price of the layer 3,000 xs 1,000 is a difference of limited means.
func ExampleMargin_LimitedMean() {
	m, err := margin.New("lomax", 2, 1000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", m.LimitedMean(4000)-m.LimitedMean(1000))
	// Output: 300.00
}

func ExampleSelect() {
	loss, err := datasets.Lookup("loss")
	if err != nil {
		log.Fatal(err)
	}
	table, err := loss.Matrix("loss", "censored")
	if err != nil {
		log.Fatal(err)
	}
	claims := margin.Sample{Values: mat.Col(nil, 0, table)}
	for _, flag := range mat.Col(nil, 1, table) {
		claims.Censored = append(claims.Censored, flag == 1)
	}
	selection, err := margin.Select(context.Background(), claims, margin.Options{Test: 1})
	if err != nil {
		log.Fatal(err)
	}
	best := selection.Fits[0]
	fmt.Printf("%s %.3f, SE %.3f, rejected: %v\n", best.Margin.Family(), best.Margin.Params(), best.SE, best.Rejected())
	// Output: lognormal [9.392 1.667], SE [0.043 0.031], rejected: false
}
