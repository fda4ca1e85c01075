package margin_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/datasets"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// The files margin_fits.csv, gpd_tails.csv and splice.csv were computed with scipy, and
// the first two again with R.

// column returns a column of a data set, as it was observed.
func column(dataset, name string) margin.Sample {
	read := func(name string) []float64 {
		return mat.Col(nil, 0, kit.Must(kit.Must(datasets.Lookup(dataset)).Matrix(name)))
	}
	s := margin.Sample{Name: name, Values: read(name)}
	switch name {
	case "loss":
		for _, flag := range read("censored") {
			s.Censored = append(s.Censored, flag == 1)
		}
	case "total":
		s.Entry = slices.Repeat([]float64{1}, len(s.Values))
	}
	return s
}

func TestFitsMatchTheReference(t *testing.T) {
	for _, r := range records("margin_fits.csv") {
		fit := kit.Must(margin.Fit(t.Context(), column(r["dataset"], r["column"]), margin.Spec{Family: r["family"]}))
		what := r["column"] + ", " + r["family"] + ", "
		kit.Near(t, what+"log-likelihood", fit.LogLik-r.number("loglik"), 0, 1e-4)
		kit.Near(t, what+"zeros", fit.Margin.ZeroMass(), r.number("zeros")/r.number("n"), 0)
		if fit.Boundary != (r["status"] == "boundary") {
			t.Errorf("%sBoundary is %v", what, fit.Boundary)
		}
		i := slices.Index(fit.Margin.ParamNames(), r["parameter"])
		if fit.Boundary {
			if !math.IsInf(fit.SE[i], 1) || len(fit.Warnings) == 0 || fit.Free() != len(fit.SE)-1 {
				t.Errorf("%sSE %v, %d free, warnings %q", what, fit.SE, fit.Free(), fit.Warnings)
			}
			continue
		}
		kit.Near(t, what+r["parameter"]+" in SE", (fit.Margin.Params()[i]-r.number("estimate"))/r.number("se"), 0, 1e-3)
		relative(t, what+"SE of "+r["parameter"], fit.SE[i], r.number("se"), 3e-3) // the file has 3 or 4 digits
	}
}

func TestTailsMatchTheReference(t *testing.T) {
	s := column("danish", "total")
	for _, r := range records("gpd_tails.csv") {
		u := r.number("threshold")
		fit := kit.Must(margin.Fit(t.Context(), s, margin.Spec{Family: "empirical", Tail: true, Threshold: &u}))
		tail, _ := fit.Margin.Tail()
		relative(t, "exceedances", float64(fit.Exceedances), r.number("exceedances"), 0)
		relative(t, "xi", tail.Xi, r.number("xi"), 1e-4)
		relative(t, "beta", tail.Beta, r.number("beta"), 1e-4)
		relative(t, "SE of xi", fit.XiSE, r.number("se_xi"), 1e-3)
		relative(t, "SE of beta", fit.BetaSE, r.number("se_beta"), 1e-3)
		logLik := 0.0
		for _, x := range s.Values {
			if x > u {
				logLik += fit.Margin.LogDensity(x) - math.Log(tail.Weight)
			}
		}
		kit.Near(t, "log-likelihood", logLik-r.number("loglik"), 0, 1e-4)
		for name, level := range map[string]float64{"0.99": 0.99, "0.995": 0.995, "0.999": 0.999} {
			quantile := kit.Must(fit.Margin.Quantile(level))
			relative(t, "VaR", quantile, r.number("var_"+name), 1e-4)
			relative(t, "TVaR", quantile+fit.Margin.ExcessMean(quantile)/(1-level), r.number("tvar_"+name), 1e-4)
		}
	}
}

func TestTheSpliceMatchesTheReference(t *testing.T) {
	r := records("splice.csv")[0]
	u := r.number("threshold")
	fit := kit.Must(margin.Fit(t.Context(), column("danish", "total"), margin.Spec{Family: r["body"], Tail: true, Threshold: &u}))
	tail, _ := fit.Margin.Tail()
	kit.Near(t, "log-likelihood", fit.LogLik-r.number("loglik"), 0, 1e-4)
	relative(t, "mu", fit.Margin.Params()[0], r.number("mu"), 1e-4)
	relative(t, "sigma", fit.Margin.Params()[1], r.number("sigma"), 1e-4)
	relative(t, "xi", tail.Xi, r.number("xi"), 1e-4)
	relative(t, "beta", tail.Beta, r.number("beta"), 1e-4)
	// The file's weight is given the entry point.
	relative(t, "weight", tail.Weight/fit.Margin.Survival(1), r.number("tail_weight"), 1e-5)
}
