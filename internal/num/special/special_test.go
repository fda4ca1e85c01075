package special_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fitcop/fitcop/internal/num/special"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// The tables are from mpmath 1.2.1, with up to 700 digits.

// near allows the logarithm of a tail a relative error. That of a tail near 1 is minus the other
// tail, whose error is that of its logarithm, so the allowance grows with the size of that.
func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	kit.Close(t, what, got, want, 2e-14*max(1, -math.Log(math.Abs(want))))
}

func TestGammaTails(t *testing.T) {
	// log(gammainc(a, 0, x, regularized=True)), log(gammainc(a, x, inf, regularized=True)), a*log(x) - x - loggamma(a)
	for _, c := range []struct{ a, x, lower, upper, kernel float64 }{
		{1e-08, 0.001, -6.331539372350826e-08, -16.57513738223381, -18.42168080725776},
		{0.05, 1.2, -0.008413351880494207, -4.782139052071765, -4.159763123212033},
		{0.05, 30, -1.8424649734131045e-16, -36.23025715336331, -32.79881933196862},
		{0.5, 1e-200, -230.1377270617693, -1.1283791670955125e-100, -230.83087424232926},
		{1, 1, -0.4586751453870819, -1, -1},
		{2.5, 0.1, -7.028636973111805, -0.0008865316418876733, -6.141145602958034},
		{2.5, 3.6, -0.2309060009592382, -1.578976994359509, -0.6823482568177583},
		{7, 700, -1.6249933437995918e-290, -667.2641732486233, -660.7216888667062},
		{100, 20, -83.94606805427584, -3.488878669689653e-37, -79.5609780141763},
		{100, 100, -0.6668971505852894, -0.720104893025474, 1.382813229233738},
		{10000, 10300, -0.001471577135086933, -6.522156270642224, -0.7257542651058846},
		{10000, 9000, -56.83548616875225, -2.073299202433928e-25, -49.91893325881293},
	} {
		law, at := special.NewGamma(c.a), fmt.Sprintf("(%v, %v)", c.a, c.x)
		lower, upper := law.LogTails(c.x, math.Log(c.x))
		near(t, "log P"+at, lower, c.lower)
		near(t, "log Q"+at, upper, c.upper)
		near(t, "kernel"+at, law.LogKernel(c.x, math.Log(c.x)), c.kernel)
	}
}

func TestGammaTailsBeyondFloats(t *testing.T) {
	law := special.NewGamma(3)
	lower, upper := law.LogTails(0, -1000) // P(3, x) → x³/3!
	near(t, "log P(3, e^−1000)", lower, -3000-math.Log(6))
	kit.Near(t, "log Q(3, e^−1000)", upper, 0, 0)
	lower, upper = law.LogTails(math.Inf(1), 1000)
	kit.Near(t, "log P(3, e^1000)", lower, 0, 0)
	kit.Near(t, "log Q(3, e^1000)", upper, math.Inf(-1), 0)
}

func TestGammaQuantiles(t *testing.T) {
	// R: log(qgamma(p, a)), log(qgamma(p, a, lower.tail = FALSE))
	for _, c := range []struct{ a, p, lower, upper float64 }{
		{0.01, 0.001, -691.34455869282067, 0.41150294211085248},
		{0.5, 0.3, -2.6005070018625474, -0.62157640858183039},
		{3, 1e-100, -76.155583276725508, 5.4828840879231224},
		{250, 0.4, 5.5040520865763485, 5.5361162820085381},
	} {
		law, at := special.NewGamma(c.a), fmt.Sprintf(" quantile of %v at %v", c.a, c.p)
		kit.Close(t, "lower"+at, law.LogQuantile(c.p, 1-c.p), c.lower, 1e-13)
		kit.Close(t, "upper"+at, law.LogQuantile(1-c.p, c.p), c.upper, 1e-13)
	}
}

func TestBetaTailsAndQuantiles(t *testing.T) {
	// With x = 1/(1 + exp(-z)): log(betainc(a, b, 0, x, regularized=True)),
	// log(betainc(b, a, 0, 1 - x, regularized=True)), a*log(x) + b*log(1 - x) - log(beta(a, b))
	for _, c := range []struct{ a, b, z, lower, upper, kernel float64 }{
		{1e-06, 2, -1, -5.822033761114104e-07, -14.356446297867407, -14.442034246262907},
		{3, 1e-05, 4, -10.575290596503327, -2.553966493430139e-05, -11.567400430285437},
		{0.05, 0.03, 0.5, -0.9580886018741511, -0.48390045900390427, -4.02715592909029},
		{0.5, 0.5, -600, -300.45158270528947, -3.2774460536946677e-131, -301.1447298858494},
		{2, 3, 0.3, -0.23557259886945123, -1.5612112366673228, -1.1868695725546352},
		{2.5, 0.5, -40, -101.08019136471182, -1.2630794245570627e-44, -100.16390063283768},
		{2.5, 0.5, 40, -3.499123072605799e-09, -19.47075345227773, -20.163900632837674},
		{30, 45, -0.3, -0.38805988586532075, -1.1343588014221682, 0.42196064452244586},
		{30, 45, 3, -2.0786410568263977e-40, -91.37168937763116, -87.64544738836868},
		{2000, 0.5, 5, -15.334368941742188, -2.1896173853893776e-07, -12.706030865633704},
		{500, 300, 0.6, -0.12009225915111357, -2.1789402841708623, 0.9578407495196065},
	} {
		law, at := special.NewBeta(c.a, c.b), fmt.Sprintf("(%v; %v, %v)", c.z, c.a, c.b)
		lower, upper := law.LogTails(c.z)
		near(t, "log I"+at, lower, c.lower)
		near(t, "log 1 − I"+at, upper, c.upper)
		near(t, "kernel"+at, law.LogKernel(c.z), c.kernel)
		kit.Close(t, "quantile"+at, law.Quantile(math.Exp(c.lower), math.Exp(c.upper)), c.z, 1e-12)
	}
}

func TestIncompleteBetaOfAnySecondShape(t *testing.T) {
	// log(betainc(a, b, 0, 1/(1 + exp(-z))))
	for _, c := range []struct{ a, b, z, want float64 }{
		{2, 3, 1, -2.549034499868542},
		{2, 0, -1, -3.1163132314115973},
		{2, 0, 30, 3.3672958299864804},
		{1.5, -0.5, 0.2, -0.6167200586686811},
		{1.5, -0.5, 25, 13.193141326743586},
		{4, -2, 3, 5.134247298349878},
		{40, -1.25, 6, 7.02212412005243},
		{0.3, -0.1, 2, 1.6650316152869493},
	} {
		near(t, fmt.Sprintf("log B(%v; %v, %v)", c.z, c.a, c.b), special.LogIncompleteBeta(c.a, c.b, c.z), c.want)
	}
}

func TestNormal(t *testing.T) {
	// log(ncdf(z)), log(ncdf(-z))
	for _, c := range []struct{ z, lower, upper float64 }{
		{0.5, -0.3689464152886564, -1.1759117615936185},
		{-8, -35.01343715991455, -6.220960574271786e-16},
		{34.9, -3.71721649450857e-267, -613.4772446953714},
		{35.1, -3.3703796826849877e-270, -620.4829497048892},
		{-1000, -500007.82669481216, 0},
	} {
		lower, upper := special.LogNormalTails(c.z)
		near(t, fmt.Sprintf("log Φ(%v)", c.z), lower, c.lower)
		near(t, fmt.Sprintf("log Φ(%v)", -c.z), upper, c.upper)
	}
	const far = 37.047096299361201 // R: -qnorm(1e-300)
	near(t, "Φ⁻¹(1e-300)", special.NormalQuantile(1e-300, 1), -far)
	near(t, "Φ⁻¹(1 − 1e-300)", special.NormalQuantile(1, 1e-300), far)
}

func TestRatiosOfGammaFunctions(t *testing.T) {
	// loggamma(b + a) - loggamma(b), log(beta(a, b))
	for _, c := range []struct{ b, a, rising, beta float64 }{
		{1, 1e-12, -5.772156649007103e-13, 27.631021115928547},
		{0.01, 3, -3.8970851330639387, 4.5902323136238845},
		{2.5, 0.5, 0.40846431008702616, 0.16390063283767395},
		{16, 16, 50.19295216947442, -22.293680785633526},
		{1000000000000, 0.5, 13.81551055796415, -13.243145615039449},
		{3, 1000000, 12815545.322535105, -40.75338749333038},
	} {
		kit.Close(t, fmt.Sprintf("LogRising(%v, %v)", c.b, c.a), special.LogRising(c.b, c.a), c.rising, 1e-14)
		kit.Close(t, fmt.Sprintf("LogBeta(%v, %v)", c.a, c.b), special.LogBeta(c.a, c.b), c.beta, 1e-14)
	}
}

func TestScaledE1(t *testing.T) {
	// exp(x)*e1(x)
	for _, c := range []struct{ logX, want float64 }{
		{-800, 799.4227843350984},
		{-3, 2.5981452447176108},
		{0, 0.5963473623231941},
		{0.5, 0.4180885930486647},
		{20, 2.0611536181902037e-09},
		{800, 0},
	} {
		kit.Close(t, fmt.Sprintf("ScaledE1(%v)", c.logX), special.ScaledE1(c.logX), c.want, 1e-14)
	}
}
