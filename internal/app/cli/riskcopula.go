package cli

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/joint"
)

// dependenceFlags say what the command risk knows of the copula before it sees DATA.
type dependenceFlags struct {
	model    *modelFlags
	unpaired bool

	given           copula.Model // nil if it is fitted, or is built for each group's columns
	byTau, dimGiven bool
}

func (f *dependenceFlags) add(command *cobra.Command, model *modelFlags) {
	f.model = model
	command.Flags().BoolVar(&f.unpaired, "unpaired", false, "the columns' rows do not belong together: fit each to all its values, and join them by MODEL")
}

// settle checks the flags, and tells the job what to read.
func (f *dependenceFlags) settle(a *app, command *cobra.Command, method string, j *job) error {
	flags := command.Flags()
	f.byTau, f.dimGiven, j.allColumns = flags.Changed("tau"), flags.Changed("dim"), f.model.notation != "" || f.unpaired
	hasParams := flags.Changed("params") || f.byTau
	if f.unpaired {
		if flags.Changed("missing") && j.data.missing != "keep" {
			return usagef("%v uses every value of each column, so leave out %v", option("unpaired"), option("missing").Is(j.data.missing))
		}
		j.takes, j.data.missing = columnsAlone, "keep"
	}
	switch {
	case f.unpaired && !flags.Changed("model"):
		return f.checkInFull(hasParams)
	case flags.Changed("model") || hasParams:
		m, err := a.loadCopula(command, f.model)
		if m.joint != nil {
			return usagef("%s has margins, so it takes no DATA; leave out one of them", f.model.file)
		}
		f.given, j.columns, j.allColumns = m.copula, m.columns, true
		return err
	case f.dimGiven:
		return usagef("with DATA, %v goes only with %v or %v", option("dim"), option("params"), option("tau"))
	case f.model.given():
		return cmp.Or(f.model.settle(), f.model.check(method))
	}
	return nil
}

// checkInFull refuses to leave a part of the copula to unpaired rows.
func (f *dependenceFlags) checkInFull(hasParams bool) error {
	if f.model.given() {
		if err := f.model.settle(); err != nil || hasParams || f.model.notation != "" {
			return err
		}
		if ranges, err := f.model.family.Ranges(2); err == nil && len(ranges) == 0 {
			return nil
		}
	}
	return usagef("unpaired rows cannot show their copula, so %v needs one in full: %v with %v or %v, or else %v or %v",
		option("unpaired"), option("family"), option("tau"), option("params"), option("tree"), option("model"))
}

// restrict sets the copula of a group's fit, or its candidates.
func (f *dependenceFlags) restrict(opts *joint.Options, in *input) (err error) {
	opts.Copula, opts.Unpaired = f.given, f.unpaired
	switch {
	case f.given != nil || !f.model.given():
		return nil
	case f.unpaired && in.data.Dim == 1:
		return usagef("%v joins at least 2 columns, and the data has 1; leave it out, and the copula too", option("unpaired"))
	case f.unpaired:
		sized := *f.model
		if !f.dimGiven {
			sized.dim = in.data.Dim
		}
		if opts.Copula, err = sized.build(f.byTau, in.data.Columns); err != nil {
			return usageError{err}
		}
		return nil
	case in.data.Dim == 1 && in.places != nil: // the family is for the groups that have more lines
		return nil
	}
	return f.model.restrict(opts, in.data.Columns)
}

func (f *dependenceFlags) fingerprint() string {
	file, _ := json.Marshal(f.given) // it came from flags or a file, so it has one
	m := f.model
	return fmt.Sprintf("%q %q %v %v %d %s %t %t %t", m.name, m.notation, m.params, m.tau, m.dim, file, f.unpaired, f.byTau, f.dimGiven)
}
