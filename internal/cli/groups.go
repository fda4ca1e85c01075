package cli

import (
	"context"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/table"
)

// dataFlags say how to read DATA, cut it into groups, and rank each.
type dataFlags struct {
	fileFlags
	ties, by, shard string
	pairs, exact    bool
}

func (f *dataFlags) add(command *cobra.Command) {
	f.fileFlags.add(command)
	command.ValidArgsFunction = completeData
	flags := command.Flags()
	choiceFlag(command, flags, &f.ties, "ties", "treatment of tied values", "adjust", "average", "min", "max", "random")
	flags.BoolVar(&f.exact, "exact", false, "count K_n in full even above 50,000 rows and 3 columns, where that is slow")
	flags.StringVar(&f.by, "by", "", "column whose values cut the rows into groups, each treated alone")
	flags.BoolVar(&f.pairs, "pairs", false, "treat every pair of columns alone")
	flags.StringVar(&f.shard, "shard", "", "K/N: take only groups K, K+N, K+2N, …")
}

// A group is one data set of a batch, or the only one.
type group struct {
	name, folder string
	source       string
	// frame is nil for a file that is a group as a whole; it is read when its turn comes.
	frame   *table.Frame
	rows    []int32
	columns []int
	err     error // of reading the file
}

// groups lists the groups of this shard, in order. Outside a batch there is one.
func (a *app) groups(ctx context.Context, sources []string, f *dataFlags) (groups []group, batch bool, err error) {
	opts, err := f.options()
	if err != nil {
		return nil, false, err
	}
	index, count, err := parseShard(f.shard)
	if err != nil {
		return nil, false, err
	}
	if i := slices.Index(sources, "-"); i >= 0 && slices.Contains(sources[i+1:], "-") {
		return nil, false, usagef("standard input can be read only once")
	}
	opts.By = f.by
	for _, source := range sources {
		file := group{source: source}
		if len(sources) > 1 || f.by == "" && !f.pairs {
			file.name = source
		}
		if f.by == "" && !f.pairs {
			groups = append(groups, file)
			continue
		}
		if file.frame, file.err = a.read(ctx, source, opts); file.err != nil && len(sources) == 1 {
			return nil, false, file.err
		} else if file.err == nil {
			a.notes(labelled(file.name, file.frame.Notes))
		}
		groups = append(groups, f.cut(file)...)
	}
	nameFolders(groups)
	var mine []group
	for i := index; i < len(groups); i += count {
		mine = append(mine, groups[i])
	}
	return mine, len(sources) > 1 || f.by != "" || f.pairs || f.shard != "", ctx.Err()
}

// cut returns the groups of a file that has been read.
func (f *dataFlags) cut(file group) []group {
	if file.err != nil {
		return []group{file}
	}
	within := func(g group, name string) group {
		if g.name != "" {
			name = g.name + " / " + name
		}
		g.name = name
		return g
	}
	byRows := []group{file}
	if f.by != "" {
		byRows = nil
		for _, rows := range file.frame.Groups() {
			g := within(file, rows.Name)
			g.rows = rows.Rows
			byRows = append(byRows, g)
		}
	}
	names := file.frame.Names
	if !f.pairs || len(names) < 2 {
		return byRows
	}
	var pairs []group
	for _, rows := range byRows {
		for i := range names {
			for j := i + 1; j < len(names); j++ {
				g := within(rows, names[i]+" ~ "+names[j])
				g.columns = []int{i, j}
				pairs = append(pairs, g)
			}
		}
	}
	return pairs
}

func labelled(label string, messages []string) []string {
	if label == "" {
		return messages
	}
	var out []string
	for _, message := range messages {
		out = append(out, label+": "+message)
	}
	return out
}

// parseShard returns the first group's index, from 0, and the step.
func parseShard(text string) (index, count int, err error) {
	if text == "" {
		return 0, 1, nil
	}
	k, n, _ := strings.Cut(text, "/")
	index, errK := strconv.Atoi(k)
	count, errN := strconv.Atoi(n)
	if errK != nil || errN != nil || index < 1 || index > count || count > 1<<30 {
		return 0, 0, usagef("--shard takes K/N with 1 ≤ K ≤ N, not %q", text)
	}
	return index - 1, count, nil
}

var (
	unsafeRun    = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	windowsNames = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// nameFolders gives each group a folder name that is safe on every system, and
// unique even where letter case is ignored. A name that had to change ends in a
// hash of the original. No name has a dot, so none is that of a summary file.
func nameFolders(groups []group) {
	const longest = 60
	taken := map[string]bool{}
	for i := range groups {
		name := groups[i].name
		stem := strings.Trim(unsafeRun.ReplaceAllString(name, "_"), "_-")
		if stem = stem[:min(len(stem), longest)]; stem == "" || windowsNames.MatchString(stem) {
			stem = "group" + stem
		}
		folder := stem
		for attempt := 0; folder == stem && stem != name || taken[strings.ToLower(folder)]; attempt++ {
			hash := sha256.Sum256(fmt.Append(nil, attempt, name))
			folder = fmt.Sprintf("%s-%x", stem, hash[:4])
		}
		groups[i].folder, taken[strings.ToLower(folder)] = folder, true
	}
}

// load reads the group if need be, and ranks it. The notes are the file's.
func (a *app) load(ctx context.Context, g group, f *dataFlags, w work) (in *input, notes []string, err error) {
	frame := g.frame
	if g.err != nil {
		return nil, nil, g.err
	}
	if frame == nil {
		opts, _ := f.options() // groups has checked them
		if frame, err = a.read(ctx, g.source, opts); err != nil {
			return nil, nil, err
		}
		notes = frame.Notes
	}
	t, err := frame.Table(g.rows, g.columns)
	if err == nil {
		in, err = a.rank(frame, t, f, w.workers)
	}
	if err == nil && w.dir != "" {
		in.digest, in.origin = digest(t), a.provenance()
		in.origin.Source, in.origin.Checksum, in.origin.Notes = g.source, frame.Checksum, frame.Notes
	}
	return in, notes, err
}
