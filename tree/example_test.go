package tree_test

import (
	"fmt"
	"log"

	"github.com/fitcop/fitcop/tree"
)

func ExampleParse() {
	names := []string{"motor", "fire", "theft"}
	root, err := tree.Parse("gumbel(1.5; motor, clayton(2; fire, theft))", names)
	if err != nil {
		log.Fatal(err)
	}
	model, err := tree.New(root)
	if err != nil {
		log.Fatal(err)
	}
	property, err := model.Pair(1, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model, property.Tau)
	// Output: gumbel(1.5; 1, clayton(2; 2, 3)) 0.5
}
