package main

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

type fakePeer []measurement

func (fakePeer) name() string { return "Fake" }

func (p fakePeer) measure(request, *mat.Dense, repeatRule) ([]measurement, error) { return p, nil }

func comparisonTable(rows []row) string {
	var table strings.Builder
	printComparison(&table, rows)
	return table.String()
}

func TestOnlyAWrongAnswerIsAnError(t *testing.T) {
	j := tauJob(200)
	data, err := j.prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	tau, err := j.fitcop(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		answer []float64
		wrong  bool
	}{
		"near":  {[]float64{tau[0] + 1e-12}, false},
		"far":   {[]float64{tau[0] + 1e-6}, true},
		"NaN":   {[]float64{math.NaN()}, true},
		"empty": {nil, true},
	} {
		fake := fakePeer{{call: "tau", seconds: 1, answer: c.answer}}
		rows, err := compareAll(t.Context(), []job{j}, []peer{fake}, repeatRule{most: 1})
		table := comparisonTable(rows)
		if (err != nil) != c.wrong || strings.Contains(table, "answers disagree") != c.wrong {
			t.Errorf("%s: error %v, and table\n%s", name, err, table)
		}
	}
}

func TestDrawsAgreeOnlyWithinOneLaw(t *testing.T) {
	const n = 50_000
	draws := func(family string, theta float64, skip int) []float64 {
		sample, err := request{family: family, theta: theta, rows: skip + n, columns: 2}.draw(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return sample.RawMatrix().Data[2*skip:]
	}
	law := sameLaw(n, 2)
	ours, err := law.values(draws("gumbel", 2, 0))
	if err != nil {
		t.Fatal(err)
	}
	fresh := draws("gumbel", 2, n)
	if err := law.check(ours, fresh); err != nil {
		t.Errorf("fresh draws: %v", err)
	}
	for i, u := range fresh {
		fresh[i] = u + 0.04*math.Sin(math.Pi*u)
	}
	for name, other := range map[string][]float64{
		"margins": fresh, "τ": draws("gumbel", 2.2, 0), "tails": draws("clayton", 2, 0),
	} {
		if law.check(ours, other) == nil {
			t.Errorf("draws with other %s agree", name)
		}
	}
}

func TestRatiosAreAgainstTheFastestCall(t *testing.T) {
	calls := []peerCall{{peer: "Slow", call: "f", seconds: 9}, {peer: "Quick", call: "g", seconds: 2}}
	perReplicate := job{title: "B", target: 50, perReplicate: true, request: request{replicates: 100}}
	table := comparisonTable([]row{
		{job: job{title: "A", target: 3}, oneCore: 1, allCores: 0.5, calls: calls},
		{job: perReplicate, oneCore: 0.2, allCores: 0.1, calls: calls},
		{job: job{title: "C", target: 2}, oneCore: 1, allCores: 0.5},
	})
	for _, want := range []string{
		"| A | Quick | 2 s | 1 s | 500 ms | 2 | 4 | 3 | yes |",
		"| B | Quick | 20 ms | 2 ms | 1 ms | 10 | 20 | 50 | no |",
		"| C | not measured |  | 1 s | 500 ms |  |  | 2 |  |",
		"| Slow | f | 9 s | 18 |",
	} {
		if !strings.Contains(table, want) {
			t.Errorf("no %q in\n%s", want, table)
		}
	}
}

func TestArgumentsChooseJobs(t *testing.T) {
	jobs, scale, err := choose([]string{"kn", "tau", millionRows}, peerJobs(1, nil), scaleJobs(1))
	if err != nil || len(jobs) != 4 || len(scale) != 1 {
		t.Errorf("got %d jobs, %d of scale, and error %v", len(jobs), len(scale), err)
	}
	if _, _, err := choose([]string{"kn-1"}, peerJobs(1, nil), scaleJobs(1)); err == nil {
		t.Error("kn-1 names no job, but was accepted")
	}
}
