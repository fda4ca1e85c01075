package frequency

import (
	"encoding/csv"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

func on(text string) time.Time { return testkit.Must(time.Parse(time.DateOnly, text)) }

// every returns ten claims on each date from one to another, in steps of months and days.
func every(from, to string, months, days int) (dates []time.Time) {
	for d := on(from); !d.After(on(to)); d = d.AddDate(0, months, days) {
		dates = append(dates, slices.Repeat([]time.Time{d}, 10)...)
	}
	return dates
}

// yearly returns claims that are dated only by their years, from 2001 on.
func yearly(counts ...int) (dates []time.Time) {
	for y, n := range counts {
		dates = append(dates, slices.Repeat([]time.Time{time.Date(2001+y, 1, 1, 0, 0, 0, 0, time.UTC)}, n)...)
	}
	return dates
}

// scattered puts the claims on random days of their years.
func scattered(r *rand.Rand, counts []int) []time.Time {
	return lists.Map(yearly(counts...), func(d time.Time) time.Time { return d.AddDate(0, 0, r.IntN(365)) })
}

func wantWarnings(t *testing.T, h *History, parts ...string) {
	t.Helper()
	if !slices.EqualFunc(h.Warnings, parts, strings.Contains) {
		t.Errorf("got the warnings %q, want %q", h.Warnings, parts)
	}
}

func TestTheDanishCounts(t *testing.T) {
	var dates []time.Time
	var totals []float64
	for _, row := range testkit.Must(csv.NewReader(testkit.Must(datasets.Lookup("danish")).CSV()).ReadAll())[1:] {
		dates, totals = append(dates, on(row[0])), append(totals, testkit.Must(strconv.ParseFloat(row[4], 64)))
	}
	h := testkit.Must(Fit(t.Context(), dates, Options{Amounts: totals}))
	// optimize(\(k) sum(dnbinom(n, mu = 197, size = k, log = TRUE)), c(1, 500), maximum = TRUE)
	if h.Count.String() != "negbin(197, 55.4658)" || h.Count.Mean() != 197 || h.YearOf[166] != 1 || h.Years[10] != 1990 {
		t.Errorf("got %v over %v", h.Count, h.Years)
	}
	testkit.Near(t, "log-likelihood", h.LogLik, -52.9355, 5e-5)
	// x <- sum((n - 197)^2 / 197); pchisq(x, 10, lower = FALSE); anova(glm(n ~ year, family = quasipoisson, epsilon = 1e-14), test = "F")
	testkit.Close(t, "dispersion", h.Dispersion.Estimate, 4.930964, 1e-6)
	testkit.Close(t, "its p", h.Dispersion.P, 3.574089945e-07, 1e-5)
	testkit.Close(t, "trend", h.Trend.Estimate, math.Expm1(0.0383234707), 1e-6)
	testkit.Close(t, "its p", h.Trend.P, 0.003180584324, 1e-5)
	wantWarnings(t, h, "the counts rise by 3.9% a year, but only because the smallest recorded claim falls from 1.45 in 1980 to 1.00 in 1986")

	h = testkit.Must(Fit(t.Context(), dates, Options{Family: Poisson, Years: "1980-1990"}))
	testkit.Near(t, "Poisson's log-likelihood", h.LogLik, -63.9754, 5e-5)
	wantWarnings(t, h, "4.9 times the variance", "the counts rise by 3.9% a year (p = 0.003)")
	// qgamma(0.025, 2167.5, 11)
	testkit.Close(t, "a drawn mean", h.Draw(0.025, 0.1).Mean(), 188.8365376, 1e-8)
}

func TestThePartOfAYearThatWasObserved(t *testing.T) {
	keep := func(dates []time.Time, keep func(time.Time) bool) []time.Time { return lists.Filter(dates, keep) }
	for name, c := range map[string]struct {
		dates []time.Time
		want  []float64
	}{
		"days":          {every("2019-07-01", "2021-03-31", 0, 1), []float64{184.0 / 365, 1, 90.0 / 365}},
		"in one year":   {every("2021-04-01", "2021-06-30", 0, 1), []float64{91.0 / 365}},
		"months":        {every("2019-01-01", "2020-11-01", 1, 0), []float64{1, 11.0 / 12}},
		"ends of month": {lists.Map(every("2019-02-01", "2021-01-01", 1, 0), func(d time.Time) time.Time { return d.AddDate(0, 0, -1) }), []float64{1, 1}},
		"quarters":      {every("2019-04-01", "2021-10-01", 3, 0), []float64{0.75, 1, 1}},
		"years":         {yearly(50, 0, 60), []float64{1, 1, 1}},
		"one claim":     {[]time.Time{on("2020-06-17")}, []float64{1}},
		"few claims":    {[]time.Time{on("2018-09-17"), on("2019-03-02"), on("2020-02-11")}, []float64{1, 1, 1}},
		"summers":       {keep(every("2018-01-01", "2020-12-31", 0, 1), func(d time.Time) bool { return d.Month() > 4 && d.Month() < 10 }), []float64{1, 1, 1}},
		"working days":  {keep(every("2022-01-01", "2023-12-31", 0, 1), func(d time.Time) bool { return d.Weekday()%6 != 0 }), []float64{1, 1}},
	} {
		h := testkit.Must(Fit(t.Context(), c.dates, Options{}))
		if !slices.EqualFunc(h.Exposure, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, h.Exposure, c.want)
		}
	}
}

func TestAPartOfAYearEntersTheNegativeBinomial(t *testing.T) {
	// e <- c(1, 1, 1, 0.5); optimize(\(k) sum(dnbinom(c(80, 130, 95, 70), mu = e * 375 / 3.5, size = e * k, log = TRUE)), c(1, 500), maximum = TRUE)
	count, logLik := record{[]int{80, 130, 95, 70}, []float64{1, 1, 1, 0.5}}.fit(NegBin)
	testkit.Close(t, "mean", count.mean, 375/3.5, 1e-12)
	testkit.Close(t, "size", count.size, 30.58264618, 1e-5)
	testkit.Near(t, "log-likelihood", logLik, -17.77580294, 1e-7)
}

func TestWhatFitSaysOfOddRecords(t *testing.T) {
	for _, c := range []struct {
		dates    []time.Time
		opts     Options
		count    string
		warnings []string
	}{
		{yearly(50, 50, 50), Options{}, "poisson(50)", nil},
		{yearly(50, 51, 49), Options{Family: NegBin}, "poisson(50)", []string{"its limit"}},
		{yearly(40), Options{Family: NegBin}, "poisson(40)", []string{"one year cannot show"}},
		{yearly(1, 0, 2), Options{Years: "2000-2005"}, "poisson(0.5)", nil},
		{yearly(4, 4), Options{Dropped: yearly(1, 1, 5)}, "poisson(5)", nil},
		{yearly(200, 210, 190, 205, 120), Options{}, "negbin(185,", []string{"2005 has 120 claims where the earlier years suggest 201"}},
		{yearly(100, 100, 0, 100, 100), Options{}, "negbin(80,", []string{"1 year with no claim, from 2003"}},
		{every("2019-01-01", "2020-06-01", 1, 0), Options{}, "poisson(120)", []string{"2020 counts as 0.5 of a year"}},
		{every("2019-01-01", "2020-06-01", 1, 0), Options{Years: "2019-2020"}, "negbin(90,", []string{"2020 looks incomplete"}},
		{every("2019-07-01", "2020-12-01", 1, 0), Options{Years: "2019-2020"}, "negbin(90,", []string{"2019 looks incomplete"}},
		{yearly(0, 0, 0, 9), Options{Years: "2001-2004"}, "negbin(2.25,", []string{"2001 looks incomplete"}},
	} {
		h := testkit.Must(Fit(t.Context(), c.dates, c.opts))
		if !strings.HasPrefix(h.Count.String(), c.count) || len(h.YearOf) != len(c.dates) {
			t.Errorf("%v: got %v, want %s", h.Counts, h.Count, c.count)
		}
		wantWarnings(t, h, c.warnings...)
		for _, v := range []float64{1e-9, 0.01, 0.5, 1 - 1e-16} {
			low, high := h.Draw(1e-6, v), h.Draw(1-1e-6, v)
			for _, drawn := range []*Count{low, high} {
				if _, err := New(drawn.family, drawn.Params()...); err != nil || low.mean >= high.mean || c.opts.Family == NegBin && drawn.family != NegBin {
					t.Errorf("%v: drew %v and %v: %v", h.Counts, low, high, err)
				}
			}
		}
	}
}

func TestFitRefusesBadInput(t *testing.T) {
	for want, opts := range map[string]Options{
		"dated 2002-01-01, outside": {Years: "2001"}, "first year and the last": {Years: "2002-2001"}, `not "80-90"`: {Years: "80-90"},
		"cannot be fitted": {Family: Fixed}, "0.03 for 3%": {Trend: 3}, "1 amounts for 2 dates": {Amounts: []float64{1}},
		"dated 0001-01-01": {Dropped: []time.Time{{}}}, "would multiply": {Years: "2001-2100", Trend: 0.9},
	} {
		_, err := Fit(t.Context(), yearly(1, 1), opts)
		wantError(t, err, want)
	}
	_, err := Fit(t.Context(), nil, Options{})
	wantError(t, err, "no dates")
}

func TestIndexingRunsToTheMiddleOfNextYear(t *testing.T) {
	column := margin.Sample{Name: "a", Values: []float64{100, 200}, Censored: []bool{false, true}, Entry: []float64{10, math.Inf(-1)}}
	for years, dates := range map[[2]float64][]time.Time{{2, 1}: yearly(1, 1), {2, 1.5 - 0.5/365}: {on("2001-07-02"), on("2002-01-01")}} {
		h := testkit.Must(Fit(t.Context(), dates, Options{Trend: 0.1}))
		got := testkit.Must(h.Index([]margin.Sample{column}))[0]
		testkit.Close(t, "value", got.Values[0], 100*math.Pow(1.1, years[0]), 1e-12)
		testkit.Close(t, "limit", got.Values[1], 200*math.Pow(1.1, years[1]), 1e-12)
		testkit.Close(t, "entry", got.Entry[0], 10*math.Pow(1.1, years[0]), 1e-12)
		if column.Values[0] != 100 || column.Entry[0] != 10 || !got.Censored[1] || !math.IsInf(got.Entry[1], -1) || got.Name != "a" {
			t.Errorf("got %v of %v", got, column)
		}
		_, err := h.Index([]margin.Sample{{Values: []float64{1}}})
		wantError(t, err, "each of the 2 dates")
	}
}

func TestInflationIsToldFromAMovingThreshold(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	dates := yearly(slices.Repeat([]int{1000}, 10)...)
	inflated := lists.Map(dates, func(d time.Time) float64 { return math.Exp(r.NormFloat64()) * math.Pow(1.08, float64(d.Year()-2001)) })
	raised := lists.Map(dates, func(d time.Time) float64 { return float64(1000+1000*(d.Year()/2006)) / math.Sqrt(r.Float64()) })
	wantWarnings(t, testkit.Must(Fit(t.Context(), dates, Options{Amounts: inflated})), "the amounts rise by")
	wantWarnings(t, testkit.Must(Fit(t.Context(), dates, Options{Amounts: inflated, Trend: 0.08})))
	wantWarnings(t, testkit.Must(Fit(t.Context(), dates, Options{Amounts: inflated, Trend: 0.2})), "after indexing, the amounts fall by")
	wantWarnings(t, testkit.Must(Fit(t.Context(), dates, Options{Amounts: raised})), "the smallest recorded claim rises from 1000")
}

// An interval of 95% covers if between 2.5% and 97.5% of the draws lie below the true mean. As the mean
// rises with u, that share is the average over v of the chance that the posterior gives.
func TestTheMeansIntervalCovers(t *testing.T) {
	const records, sizes = 300, 20
	for _, text := range []string{"poisson(3)", "poisson(100)", "negbin(100, 50)", "negbin(100, 5)"} {
		for _, years := range recordLengths() {
			truth, covered := testkit.Must(Parse(text)), 0.0
			for counts := range slices.Chunk(testkit.Must(truth.Sample(records*years, 1)), years) {
				if slices.Max(counts) == 0 {
					continue
				}
				p, below := record{counts, slices.Repeat([]float64{1}, years)}.posterior(""), 0.0
				for i := range sizes {
					u := chanceBelow(p, p.draw(0.5, (float64(i)+0.5)/sizes).size, truth.mean)
					if below += u / sizes; i == 0 && u > 1e-6 && u < 1-1e-6 {
						testkit.Close(t, "the draw at that chance", p.draw(u, 0.5/sizes).mean, truth.mean, 1e-6)
					}
				}
				if math.Abs(below-0.5) < 0.475 {
					covered++
				}
			}
			if t.Logf("%s over %d years: %.3f", text, years, covered/records); covered/records < 0.95-3*math.Sqrt(0.95*0.05/records) {
				t.Errorf("%s over %d years is covered in only %.3f", text, years, covered/records)
			}
		}
	}
}

func chanceBelow(p posterior, size, mean float64) float64 {
	if math.IsInf(size, 1) {
		return distuv.Gamma{Alpha: p.claims + 0.5, Beta: p.years}.CDF(mean)
	}
	return distuv.Beta{Alpha: p.claims + 0.5, Beta: size * p.years}.CDF(mean / (mean + size))
}

func TestStationaryRecordsAreRarelyWarnedOf(t *testing.T) {
	const records = 200
	for _, text := range []string{"poisson(3)", "poisson(50)", "negbin(50, 5)"} {
		for _, years := range recordLengths() {
			r, warned := rand.New(rand.NewPCG(3, 4)), 0.0
			for counts := range slices.Chunk(testkit.Must(testkit.Must(Parse(text)).Sample(records*years, 2)), years) {
				if dates := scattered(r, counts); len(dates) > 0 {
					amounts := lists.Map(dates, func(time.Time) float64 { return math.Pow(1-r.Float64(), -0.7) })
					warned += float64(min(len(testkit.Must(Fit(t.Context(), dates, Options{Amounts: amounts})).Warnings), 1))
				}
			}
			if t.Logf("%s over %d years: %.3f", text, years, warned/records); warned/records > 0.05+3*math.Sqrt(0.95*0.05/records) {
				t.Errorf("%s over %d years is warned of in %.3f", text, years, warned/records)
			}
		}
	}
}

var longRecords = flag.Bool("long-records", false, "also simulate records of 30 years")

func recordLengths() []int {
	if *longRecords {
		return []int{3, 10, 30}
	}
	return []int{3, 10}
}
