package selection

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// plackett is a copula that is not Archimedean. Its parameter is an odds ratio.
type plackett float64

func (plackett) Dim() int { return 2 }

func (p plackett) Sample(_ context.Context, n int, opts copula.SampleOptions) (*mat.Dense, error) {
	rng, points, theta := rand.New(rand.NewPCG(opts.Seed, 0)), mat.NewDense(n, 2, nil), float64(p)
	for i := range n {
		u, t := rng.Float64(), rng.Float64()
		a := t * (1 - t)
		root := math.Sqrt(theta * (theta + 4*a*u*(1-u)*(1-theta)*(1-theta)))
		v := (2*a*(u*theta*theta+1-u) + theta*(1-2*a) - (1-2*t)*root) / (2 * (theta + a*(theta-1)*(theta-1)))
		points.SetRow(i, []float64{u, v})
	}
	return points, nil
}

func (p plackett) LogDensity(points mat.Matrix) ([]float64, error) {
	n, _ := points.Dims()
	values, theta := make([]float64, n), float64(p)
	for i := range values {
		u, v := points.At(i, 0), points.At(i, 1)
		s := 1 + (theta-1)*(u+v)
		values[i] = math.Log(theta*(1+(theta-1)*(u+v-2*u*v))) - 1.5*math.Log(s*s-4*theta*(theta-1)*u*v)
	}
	return values, nil
}

// Pair has the first term of τ's series about independence.
func (p plackett) Pair(int, int) (copula.Dependence, error) {
	return copula.Dependence{Tau: 2 * math.Log(float64(p)) / 9}, nil
}

// plackettFit is estimator, fit and refitter in one.
type plackettFit struct {
	sample *ranked.Sample
	model  plackett
	logLik float64
}

func (f plackettFit) Fit(context.Context, int) (resample.Fit, error) {
	n := f.sample.Len()
	u := mat.NewDense(n, 2, nil)
	u.Apply(func(i, j int, _ float64) float64 { return f.sample.Column(j).Rank(i, ranked.Average) / float64(n+1) }, u)
	logLik := func(logTheta float64) (sum float64) {
		for _, v := range kit.Must(plackett(math.Exp(logTheta)).LogDensity(u)) {
			sum += v
		}
		return sum
	}
	best, _ := numeric.Root(func(t float64) float64 { return logLik(t+1e-4) - logLik(t-1e-4) }, -6, 6, 1e-5)
	return plackettFit{f.sample, plackett(math.Exp(best)), logLik(best)}, nil
}

func (f plackettFit) Model() copula.Model { return f.model }

func (f plackettFit) Estimate() resample.Estimate {
	return resample.Estimate{Params: []float64{float64(f.model)}, Dependence: kit.Must(f.model.Pair(0, 1))}
}

func (f plackettFit) Quality() resample.Quality {
	return resample.Quality{Name: "plackett", Parameters: 1, Distance: math.Inf(1), LogLik: f.logLik, HasLogLik: true}
}

func (f plackettFit) Refitters(context.Context, int, int) (func() resample.Refitter, error) {
	return func() resample.Refitter { return f }, nil
}

func (plackettFit) Refit(sample *ranked.Sample, _ *random.Stream) resample.Estimate {
	return kit.Must(plackettFit{sample: sample}.Fit(context.Background(), 1)).Estimate()
}

// fitBeside fits Plackett's copula beside two Archimedean families, and returns the winner.
func fitBeside(t *testing.T, truth copula.Model, n int) (*ranked.Sample, resample.Fit) {
	sample := (*ranked.Sample)(kit.Rank(kit.Must(truth.Sample(t.Context(), n, copula.SampleOptions{Seed: 1})), ""))
	data := archfit.NewData(sample, copula.Unrotated, 1)
	fits, errs := resample.FitAll(t.Context(), []resample.Estimator{
		data.Estimator(kit.Family("gumbel").Base, archfit.Kendall), plackettFit{sample: sample},
		data.Estimator(kit.Family("clayton").Base, archfit.Kendall),
	}, n, 0)
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
	return sample, fits[rank(fits, "", n).entries[0].index]
}

func TestAModelThatIsNotArchimedeanIsAPeer(t *testing.T) {
	const n, theta = 1000, 6
	if _, best := fitBeside(t, kit.Model("clayton", 2, 2), n); best.Quality().Name != "clayton" {
		t.Errorf("%s wins on Clayton's data", best.Quality().Name)
	}
	sample, best := fitBeside(t, plackett(theta), n)
	if best.Quality().Name != "plackett" {
		t.Fatalf("%s wins on Plackett's data", best.Quality().Name)
	}
	boot := kit.Must(resample.NewBootstrap(t.Context(), sample, best, resample.Options{Replicates: 100}))
	u := kit.Must(boot.Run(t.Context(), nil)).Uncertainty(best.Estimate())
	// Near independence the score of log θ is (1 − 2u)(1 − 2v), with variance 1/9.
	kit.Close(t, "the standard error", u.ParamSE[0], theta*3/math.Sqrt(n), 0.3)
	kit.Near(t, "θ", best.Estimate().Params[0], theta, 3*u.ParamSE[0])
}
