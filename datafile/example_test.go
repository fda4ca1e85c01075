package datafile_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/pseudoobs"
)

func ExampleRead() {
	data, err := datafile.Read(context.Background(), "dataset:loss", datafile.Options{Censored: map[string]string{"loss": "censored"}})
	if err != nil {
		log.Fatal(err)
	}
	sample, err := data.Rank(pseudoobs.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	n, _ := sample.Dims()
	fmt.Println(n, "rows of", data.Names())
	// Output: 1500 rows of [loss alae]
}

func ExampleReadFrom() {
	const claims = `region;loss;alae;capped
north;1.200,5;80;no
south;5.000,0;310;yes
north;640,0;;no
west;980,0;45;no
`
	data, err := datafile.ReadFrom(context.Background(), strings.NewReader(claims), datafile.Options{Censored: map[string]string{"loss": "capped"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Matrix().At(0, 0), data.Censored())
	fmt.Println(data.Notes()[0])
	fmt.Println(data.Warnings()[0])
	// Output:
	// 1200.5 map[0:[false true false]]
	// using loss, alae; not using region (text), capped (a flag)
	// dropped 1 of 4 rows for missing values (1 in alae)
}
