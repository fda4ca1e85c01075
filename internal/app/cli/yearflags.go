package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

// yearFlags say how many claims a year has, and what treaties take of them.
type yearFlags struct {
	countText    string
	treatyTexts  []string
	date, order  string
	observations frequency.Options

	count    *frequency.Count // nil unless it is given in full
	treaties []risk.Treaty
}

const treatyForm = "LxsA[,aad=D][,reinstatements=K][,rate=R]"

func (f *yearFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.countText, "count", "", "number of claims in a year: poisson(mean), negbin(mean, size) or fixed(n)")
	flags.StringArrayVar(&f.treatyTexts, "treaty", nil, treatyForm+": cede that layer of each claim, with the annual deductible D "+
		"and K reinstatements (default inf) at the rate R, 1 for 100% (repeatable)")
}

// addDated adds the flags that fit the count to DATA too.
func (f *yearFlags) addDated(command *cobra.Command) {
	f.add(command)
	flags := command.Flags()
	flags.Lookup("count").Usage += "; with dates also poisson or negbin, to fit that family"
	flags.StringVar(&f.date, "date", "", "column of the claims' dates, to which the yearly count is fitted")
	choiceFlag(command, flags, &f.order, "date-order", "order of day, month and year in the dates", "auto", "dmy", "mdy", "ymd")
	flags.StringVar(&f.observations.Years, "years", "", "calendar years that were observed, such as 1980-1990 (default: from the first date to the last)")
	flags.Float64Var(&f.observations.Trend, "trend", 0, "yearly rate, such as 0.03, at which amounts are indexed to the middle of next year")
}

// settle reads the flags, and reports before any work what makes no sense.
func (f *yearFlags) settle(command *cobra.Command) error {
	if command.Flags().Changed("date") && f.date == "" {
		return usagef("%v takes the name of a column", option("date"))
	}
	if err := cmp.Or(needs(command, "date", "date-order", "years", "trend"), f.settleCount(command)); err != nil {
		return err
	}
	if err := f.observations.Check(); err != nil {
		return usageError{err}
	}
	for _, text := range f.treatyTexts {
		treaty, err := parseTreaty(text)
		if err != nil {
			return err
		}
		f.treaties = append(f.treaties, treaty)
	}
	if err := risk.CheckTreaties(f.treaties); err != nil {
		return usagef("%v: %w", option("treaty"), err)
	}
	return nil
}

func (f *yearFlags) settleCount(command *cobra.Command) (err error) {
	switch family := strings.ToLower(strings.TrimSpace(f.countText)); {
	case !command.Flags().Changed("count"):
	case family != frequency.Poisson && family != frequency.NegBin:
		if f.count, err = frequency.Parse(f.countText); err != nil {
			return usagef("%v: %w", option("count"), err)
		}
	case f.date != "":
		f.observations.Family = family
	case command.Flags().Lookup("date") == nil:
		return usagef("%v needs its parameters, as in poisson(200) or negbin(200, 50)", option("count").Is(family))
	default:
		return usagef("%v needs its parameters, as in poisson(200) or negbin(200, 50), or else %v to fit them", option("count").Is(family), option("date"))
	}
	return nil
}

// parseTreaty reads the treatyForm. Its terms are checked with those of the other treaties.
func parseTreaty(text string) (t risk.Treaty, err error) {
	var fields []string
	for field := range strings.SplitSeq(strings.ToLower(text), ",") {
		if last := len(fields) - 1; last >= 0 && field != "" && field[0] >= '0' && field[0] <= '9' {
			fields[last] += "," + field // a comma between thousands
		} else {
			fields = append(fields, field)
		}
	}
	t.Reinstatements = math.Inf(1)
	if t.Layer, err = parseLayer("treaty", fields[0]); err != nil {
		return t, err
	}
	unset := map[string]*float64{"aad": &t.Deductible, "reinstatements": &t.Reinstatements, "rate": &t.Rate}
	for _, field := range fields[1:] {
		key, number, _ := strings.Cut(field, "=")
		key = strings.TrimSpace(key)
		term, known := unset[key]
		if !known {
			return t, usagef("%v takes %s, with each term at most once, not %q", option("treaty"), treatyForm, text)
		}
		if *term, err = parseAmount(number); err != nil {
			return t, usagef("%v: %s takes a number, as in 30xs20,aad=10,reinstatements=3,rate=1, not %q", option("treaty"), key, number)
		}
		delete(unset, key)
	}
	return t, nil
}

// given says whether the flags ask for a year.
func (f *yearFlags) given() bool { return f.count != nil || f.date != "" }

// observe returns a group's columns at next year's prices, and their history, which is nil without dates.
func (f *yearFlags) observe(ctx context.Context, t *table.Table) ([]margin.Sample, *frequency.History, error) {
	columns, err := source.Amounts(t)
	if err != nil || f.date == "" {
		return columns, nil, err
	}
	h, err := source.FitCount(ctx, t, f.observations)
	if err == nil && f.observations.Trend != 0 {
		columns, err = h.Index(columns)
	}
	return columns, h, err
}

// fingerprint is empty without a year. The dates themselves are in the data's digest.
func (f *yearFlags) fingerprint() string {
	if !f.given() {
		return ""
	}
	return fmt.Sprintf("%q %q %q %q %v", f.countText, f.treatyTexts, f.order, f.observations.Years, f.observations.Trend)
}
