package split

import (
	"math"
	"testing"

	"github.com/fitcop/fitcop/internal/model/radius"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestAUsableTableFollowsTheRadialLaw(t *testing.T) {
	used := 0
	for _, name := range []string{"clayton", "gumbel", "frank", "joe", "gamma-simplex"} {
		for _, tau := range []float64{0.1, 0.5, 0.95} {
			g := kit.Must(kit.Family(name).AtTau(tau, 3)).Generator()
			least, most := radius.One(g.LogInverse, math.Log1p(-1e-3)), radius.One(g.LogInverse, math.Log(1e-3))+math.Log(3)
			var table survivalTable
			if table.fill(g, least, most); !table.usable {
				continue
			}
			used++
			logR, got, want := make([]float64, 1000), make([]float64, 1000), make([]float64, 1000)
			for i := range logR {
				logR[i] = least + (most-least)*float64(i)/999
			}
			table.lookUp(got, logR)
			radius.Survival(g, want, logR)
			for i := range got {
				kit.Near(t, name, got[i], want[i], 1e-4)
			}
		}
	}
	if used < 10 {
		t.Errorf("only %d tables were usable", used)
	}
}
