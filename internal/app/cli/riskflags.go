package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/risk"
)

// termFlags say which risk figures are wanted, and on what terms the lines enter the sum.
type termFlags struct {
	levels                  numbers
	layers, covers, proRata []string
	simulate                bool
	draws                   int
}

// The draws of a simulation. Fewer leave its independent parts without points.
const leastSimulated, mostSimulated = 1 << 10, 1 << 40

func (f *termFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&f.levels, "levels", "levels of VaR and TVaR (default 0.95,0.99,0.995)")
	flags.StringArrayVar(&f.layers, "layer", nil, "LxsA: price the layer of the sum with limit L, or inf, above A (repeatable)")
	f.addCovers(command)
	flags.BoolVar(&f.simulate, "simulate", false, "simulate even where a deterministic method applies")
	countFlag(flags, &f.draws, "draws", 0, mostSimulated, "size of a simulation (default 262144)")
}

func (f *termFlags) addCovers(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.covers, "cover", nil, "COLUMN=LxsA: replace the line by that layer of it (repeatable)")
	flags.StringArrayVar(&f.proRata, "pro-rata", nil, "EXPENSE=COLUMN: share the expense in proportion to the covered loss (repeatable)")
}

// thousands matches an amount as fitcop prints it, such as 500,000.
var thousands = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+\b`)

// parseAmount reads a number, perhaps with commas between its thousands, or the word unlimited.
func parseAmount(text string) (float64, error) {
	if text = strings.TrimSpace(text); text == "unlimited" {
		text = "inf"
	}
	return strconv.ParseFloat(thousands.ReplaceAllStringFunc(text, func(amount string) string { return strings.ReplaceAll(amount, ",", "") }), 64)
}

// parseLayer reads LxsA.
func parseLayer(flag, text string) (risk.Layer, error) {
	limit, attachment, found := strings.Cut(strings.ToLower(text), "xs")
	l, errL := parseAmount(limit)
	a, errA := parseAmount(attachment)
	if !found || errL != nil || errA != nil {
		return risk.Layer{}, usagef("%v takes a layer as LIMITxsATTACHMENT, such as 500000xs250000 or infxs1e6, not %q", option(flag), text)
	}
	layer := risk.Layer{Attachment: a, Limit: l}
	if err := layer.Check(); err != nil {
		return layer, usagef("%v: %w", option(flag), err)
	}
	return layer, nil
}

// check reports, before any work, what makes no sense whatever the lines are.
func (f *termFlags) check(command *cobra.Command) error {
	if command.Flags().Changed("levels") && len(f.levels) == 0 {
		return usagef("%v takes at least one level", option("levels"))
	}
	if command.Flags().Changed("draws") && f.draws < leastSimulated {
		return usagef("%v takes at least %d", option("draws"), leastSimulated)
	}
	for _, level := range f.levels {
		if !(level > 0 && level < 1) {
			return usagef("%v takes levels strictly between 0 and 1, such as 0.995, not %v", option("levels"), level)
		}
	}
	_, err := f.options(nil)
	return err
}

// A lineFinder returns the index of a named line, or −1 for one that is not in this group.
type lineFinder func(flag, name string) (int, error)

// findLines returns the finder for the lines at some of the positions that were read.
func findLines(names []string, positions, used []int) lineFinder {
	return func(flag, name string) (int, error) {
		j := table.IndexAmong(names, positions, name)
		if j < 0 {
			return 0, noSuchColumn(flag, name, names)
		}
		return slices.Index(used, positions[j]), nil
	}
}

// options returns the library's. Without a finder it only checks the syntax.
func (f *termFlags) options(find lineFinder) (risk.Options, error) {
	if find == nil {
		find = func(string, string) (int, error) { return -1, nil }
	}
	opts := risk.Options{Levels: f.levels, Covers: map[int]risk.Layer{}, ProRata: map[int]int{}, Simulate: f.simulate, Draws: f.draws}
	for _, text := range f.layers {
		layer, err := parseLayer("layer", text)
		if err != nil {
			return opts, err
		}
		opts.Layers = append(opts.Layers, layer)
	}
	err := bySetting(opts.Covers, "cover", "COLUMN=LxsA", f.covers, find, func(text string) (risk.Layer, error) { return parseLayer("cover", text) })
	if err != nil {
		return opts, err
	}
	if err := bySetting(opts.ProRata, "pro-rata", "EXPENSE=COLUMN", f.proRata, find, func(name string) (int, error) { return find("pro-rata", name) }); err != nil {
		return opts, err
	}
	for expense, loss := range opts.ProRata {
		if _, covered := opts.Covers[loss]; loss < 0 {
			delete(opts.ProRata, expense) // the loss is outside this pair
		} else if !covered || loss == expense {
			return opts, usagef("%v needs another column of losses that has a %v", option("pro-rata"), option("cover"))
		}
	}
	return opts, nil
}

// checkProRata refuses an expense whose loss the group leaves out, as it would then count in full.
func (f *termFlags) checkProRata(in *input) error {
	for _, setting := range f.proRata {
		expense, loss := cutLast(setting, "=")
		isUsed := func(name string) bool { return in.places[table.IndexAmong(in.names, in.positions, name)] >= 0 } // options has found the names
		if isUsed(expense) && !isUsed(loss) {
			return message.New("%v: there are no losses in %s to share the expense by", option("pro-rata").Maps(expense, loss), message.Column(loss))
		}
	}
	return nil
}

// bySetting fills a map by column from settings of the form COLUMN=VALUE.
func bySetting[T any](values map[int]T, flag, form string, settings []string, find lineFinder, parse func(string) (T, error)) error {
	for _, setting := range settings {
		name, text := cutLast(setting, "=")
		if name == "" || text == "" {
			return usagef("%v takes %s, not %q", option(flag), form, setting)
		}
		value, err := parse(text)
		if err != nil {
			return err
		}
		j, err := find(flag, name)
		if err != nil {
			return err
		}
		if _, twice := values[j]; twice {
			return usagef("%v names column %s twice", option(flag), name)
		} else if j >= 0 {
			values[j] = value
		}
	}
	return nil
}

func (f *termFlags) fingerprint() string {
	return fmt.Sprintf("%v %q %q %q %t %d", f.levels, f.layers, f.covers, f.proRata, f.simulate, f.draws)
}
