package cli

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
)

var (
	pictureKinds = []string{string(plots.KPlot), string(plots.RadialQQ)}
	pictureFiles = map[plots.Kind]string{plots.KPlot: "kplot", plots.RadialQQ: "radial-qq"}
)

func (a *app) plotCommand() *cobra.Command {
	var f singleFlags
	var kinds []string
	var out, image string
	command := &cobra.Command{
		Use:     "plot DATA --family F --out DIR",
		Short:   "Fit one family and draw its diagnostic pictures",
		Example: `  fitcop plot dataset:loss --family gumbel --out out --kind k,qq --image pdf`,
		Args:    oneData,
		RunE: func(command *cobra.Command, args []string) error {
			for _, kind := range kinds {
				if !slices.Contains(pictureKinds, kind) {
					return usagef("unknown --kind %q; choose from %s", kind, strings.Join(pictureKinds, ", "))
				}
			}
			if err := atomicfile.MakeDir(out); err != nil {
				return err
			}
			in, fit, err := a.fitOne(command.Context(), args[0], &f, 0)
			if err != nil {
				return err
			}
			models := []*copula.Copula{fit.Copula}
			if f.fit.method == nonparametric && f.family != "" { // the family goes beside it
				family, _ := lookupFamily(f.family) // fitOne has checked it
				if fit, err = estimate.Fit(command.Context(), in.sample, family, estimate.Options{Workers: a.workers}); err != nil {
					return err
				}
				models = slices.Insert(models, 0, fit.Copula)
			}
			a.warn(in.warnings)
			if err := a.writePictures(command.Context(), out, kinds, image, in.sample, models); err != nil {
				return err
			}
			a.note("The pictures are in %s", out)
			return nil
		},
	}
	f.add(command, nonparametric)
	command.Flags().StringVar(&out, "out", "", "folder for the pictures")
	command.Flags().StringSliceVar(&kinds, "kind", pictureKinds, "pictures to draw")
	choiceFlag(command, command.Flags(), &image, "image", "file format", "png", "svg", "pdf")
	require(command, "out")
	return command
}

func (a *app) writePictures(ctx context.Context, dir string, kinds []string, image string, sample *pseudoobs.Sample, models []*copula.Copula) error {
	for _, kind := range kinds {
		figure, err := plots.Draw(ctx, plots.Kind(kind), sample, models, plots.Options{Seed: a.seed, Workers: a.workers})
		if err != nil {
			return err
		}
		path := filepath.Join(dir, pictureFiles[plots.Kind(kind)]+"."+image)
		if err := atomicfile.Write(path, func(w io.Writer) error { return figure.Write(w, image) }); err != nil {
			return err
		}
	}
	return nil
}
