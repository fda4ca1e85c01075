package kendall_test

import (
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
)

// The search for this quantile starts just past w = 1, where ψ⁻¹ is undefined.
func TestQuantileVeryNearOne(t *testing.T) {
	const p = 1 - 1e-9
	k := kendall.Of(kit.Model("gamma-simplex", 5, 3000).Generator())
	kit.Near(t, "K at its quantile", kit.Must(k.At(kit.Must(k.Quantile(p)))), p, 1e-12)
}
