package risk_test

import (
	"context"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

// Errors are left unchecked for brevity.
func ExampleCompute() {
	dependence, _ := copula.New("clayton-180", []float64{0.4}, 2)
	line, _ := margin.New("lomax", 2.5, 1000)
	model, _ := joint.New(dependence, []*margin.Margin{line, line})
	figures, _ := risk.Compute(context.Background(), model, risk.Options{
		Levels: []float64{0.995}, Layers: []risk.Layer{{Attachment: 2000, Limit: 2000}},
	})
	top := figures.Highest()
	fmt.Printf("VaR %.0f, TVaR %.0f, layer %.1f\n", top.VaR.Value, top.TVaR.Value, figures.Layers[0].Price.Value)
	// Output: VaR 12445, TVaR 21609, layer 194.1
}
