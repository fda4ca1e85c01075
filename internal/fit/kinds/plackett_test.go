package kinds_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/modelfile"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// This file is all that a new kind takes: a model, its fit, and one entry.
func init() {
	kinds.Add(kinds.Kind{
		Name: "plackett",
		Member: func(model copula.Model) (kinds.Member, bool) {
			p, ok := model.(*plackett)
			return p, ok
		},
		New:       func(params []float64, _ int) (kinds.Stored, error) { return &plackett{params[0]}, nil },
		Zero:      func() kinds.Stored { return new(plackett) },
		Estimator: func(job kinds.Job, _ kinds.Family) modelfit.Estimator { return plackettFit{sample: job.Sample} },
		Methods:   []modelfit.Method{modelfit.PseudoLikelihood},
		Default:   func(s *ranked.Sample) bool { return s.Dim() == 2 },
	})
}

// plackett is the copula whose odds ratio is Theta at every point (Nelsen 2006, section 3.3.1).
type plackett struct{ Theta float64 }

func (*plackett) Dim() int             { return 2 }
func (*plackett) Name() string         { return "plackett" }
func (p *plackett) String() string     { return fmt.Sprintf("plackett(%.4g)", p.Theta) }
func (p *plackett) Params() []float64  { return []float64{p.Theta} }
func (*plackett) ParamNames() []string { return []string{"theta"} }

func (*plackett) Ranges() ([]search.Range, error) {
	return []search.Range{{Max: math.Inf(1), OpenMin: true}}, nil
}

func (*plackett) WithParams(params []float64) (copula.Model, error) { return &plackett{params[0]}, nil }

func (p *plackett) root(u, v float64) float64 {
	s := 1 + (p.Theta-1)*(u+v)
	return math.Sqrt(s*s - 4*p.Theta*(p.Theta-1)*u*v)
}

// conditional returns P(V ≤ v | U = u).
func (p *plackett) conditional(v, u float64) float64 {
	return 0.5 - (1+(p.Theta-1)*u-(p.Theta+1)*v)/(2*p.root(u, v))
}

func (p *plackett) Sample(_ context.Context, n int, opts copula.SampleOptions) (*mat.Dense, error) {
	rng, points, theta := rand.New(rand.NewPCG(opts.Seed, 0)), mat.NewDense(n, 2, nil), p.Theta
	for i := range n {
		u, t := rng.Float64(), rng.Float64()
		a := t * (1 - t)
		root := math.Sqrt(theta * (theta + 4*a*u*(1-u)*(1-theta)*(1-theta)))
		v := (2*a*(u*theta*theta+1-u) + theta*(1-2*a) - (1-2*t)*root) / (2 * (theta + a*(theta-1)*(theta-1)))
		points.SetRow(i, []float64{u, v})
	}
	return points, nil
}

func (p *plackett) LogDensity(points mat.Matrix) ([]float64, error) {
	n, _ := points.Dims()
	values := make([]float64, n)
	for i := range values {
		u, v := points.At(i, 0), points.At(i, 1)
		root := p.root(u, v)
		values[i] = math.Log(p.Theta * (1 + (p.Theta-1)*(u+v-2*u*v)) / (root * root * root))
	}
	return values, nil
}

// Pair has τ = 1 − 4∬ ∂₁C·∂₂C, by the midpoint rule.
func (p *plackett) Pair(int, int) (copula.Dependence, error) {
	const steps = 50
	tau := 1.0
	for k := range steps * steps {
		u, v := (float64(k/steps)+0.5)/steps, (float64(k%steps)+0.5)/steps
		tau -= 4 * p.conditional(v, u) * p.conditional(u, v) / (steps * steps)
	}
	return copula.Dependence{Tau: tau}, nil
}

type plackettFile struct {
	modelfile.Header
	Theta   float64  `json:"theta"`
	Columns []string `json:"columns,omitempty"`
}

func (p *plackett) Save(path string, columns []string) error {
	return modelfile.Write(path, plackettFile{modelfile.NewHeader(p.Name()), p.Theta, columns})
}

func (p *plackett) MarshalJSON() ([]byte, error) {
	return json.Marshal(plackettFile{Header: modelfile.NewHeader(p.Name()), Theta: p.Theta})
}

func (p *plackett) UnmarshalJSON(text []byte) error {
	var file plackettFile
	err := json.Unmarshal(text, &file)
	p.Theta = file.Theta
	return err
}

func (p *plackett) Evaluate(_ context.Context, s *ranked.Sample, _ int) (modelfit.Fit, error) {
	return plackettFit{s, p, modelfit.Status{Method: modelfit.Fixed, Converged: true}}, nil
}

// A plackettFit is its own estimator and refitter.
type plackettFit struct {
	sample *ranked.Sample
	model  *plackett
	status modelfit.Status
}

func uniforms(s *ranked.Sample) *mat.Dense {
	u := mat.NewDense(s.Len(), 2, nil)
	u.Apply(func(i, j int, _ float64) float64 { return s.Column(j).Rank(i, ranked.Average) / float64(s.Len()+1) }, u)
	return u
}

func (p *plackett) logLik(u *mat.Dense) float64 { return floats.Sum(kit.Must(p.LogDensity(u))) }

func fitPlackett(s *ranked.Sample) plackettFit {
	u := uniforms(s)
	at := func(logTheta float64) *plackett { return &plackett{math.Exp(logTheta)} }
	best, found := numeric.Root(func(t float64) float64 { return at(t+1e-4).logLik(u) - at(t-1e-4).logLik(u) }, -6, 6, 1e-5)
	return plackettFit{s, at(best), modelfit.Status{Method: modelfit.PseudoLikelihood, Converged: found}}
}

func (f plackettFit) Fit(context.Context, int) (modelfit.Fit, error) {
	return fitPlackett(f.sample), nil
}

func (f plackettFit) Model() copula.Model     { return f.model }
func (f plackettFit) Sample() *ranked.Sample  { return f.sample }
func (f plackettFit) Status() modelfit.Status { return f.status }
func (f plackettFit) Source() resample.Source { return resample.Sampled{Model: f.model} }

func (f plackettFit) Estimate() resample.Estimate {
	return resample.Estimate{Params: f.model.Params(), Dependence: kit.Must(f.model.Pair(0, 1))}
}

func (f plackettFit) Quality() resample.Quality {
	return resample.Quality{Name: "plackett", Parameters: 1, Distance: math.Inf(1), LogLik: f.model.logLik(uniforms(f.sample)), HasLogLik: true}
}

func (f plackettFit) Uncertainty(replicates resample.Replicates) (*resample.Uncertainty, string) {
	return replicates.Uncertainty(f.Estimate()), ""
}

func (f plackettFit) Refitters(context.Context, int, int) (func() resample.Refitter, error) {
	return func() resample.Refitter { return new(plackettFit) }, nil
}

func (f *plackettFit) Refit(sample *ranked.Sample, _ *random.Stream) resample.Estimate {
	*f = fitPlackett(sample)
	return f.Estimate()
}

// Test checks that the two tails are alike, by the third moment of u + v − 1.
func (f plackettFit) Test(ctx context.Context, opts resample.Options) (modelfit.Tests, error) {
	skew := func(s *ranked.Sample) (sum float64) {
		for row := range slices.Chunk(uniforms(s).RawMatrix().Data, 2) {
			x := row[0] + row[1] - 1
			sum += x * x * x
		}
		return math.Abs(sum)
	}
	statistics := make([]float64, 1+opts.Replicates)
	statistics[0] = skew(f.sample)
	boot := kit.Must(resample.NewBootstrap(ctx, f.sample, f, opts))
	replicates, err := boot.Run(ctx, func(_, i int, r resample.Refitter, _ resample.Estimate) {
		statistics[1+i] = skew(r.(*plackettFit).sample)
	})
	tests := modelfit.NewTests([]string{"symmetry"}, kit.Must(calibrate.Combine([][]float64{statistics}, []float64{1})))
	tests.Replicates = replicates
	return tests, err
}
