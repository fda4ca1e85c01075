package cli

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
)

var (
	pictureKinds = []string{string(plots.KPlot), string(plots.RadialQQ)}
	pictureFiles = map[plots.Kind]string{plots.KPlot: "kplot", plots.RadialQQ: "radial-qq"}
)

// pictureFlags say which pictures to draw, and where.
type pictureFlags struct {
	out, image string
	kinds      []string
}

func (f *pictureFlags) add(command *cobra.Command, outUsage string) {
	command.Flags().StringVar(&f.out, "out", "", outUsage)
	command.Flags().StringSliceVar(&f.kinds, "kind", pictureKinds, "pictures to draw, or none")
	complete(command, "kind", pictureKinds)
	choiceFlag(command, command.Flags(), &f.image, "image", "format of the pictures", "png", "svg", "pdf")
}

func (f *pictureFlags) check() error {
	f.kinds = slices.DeleteFunc(slices.Clone(f.kinds), func(kind string) bool { return kind == "none" })
	for _, kind := range f.kinds {
		if !slices.Contains(pictureKinds, kind) {
			return usagef("unknown --kind %q; choose from %s", kind, strings.Join(pictureKinds, ", "))
		}
	}
	return nil
}

// files returns the names of the pictures' files.
func (f *pictureFlags) files() []string {
	var names []string
	for _, kind := range f.kinds {
		names = append(names, pictureFiles[plots.Kind(kind)]+"."+f.image)
	}
	return names
}

func (a *app) plotCommand() *cobra.Command {
	f := &fitter{app: a}
	var pictures pictureFlags
	run := func(ctx context.Context, in *input, w work) (report.Document, error) {
		methods := []string{f.fit.method}
		if f.fit.method == nonparametric && f.name != "" {
			methods = []string{"kendall", nonparametric}
		}
		var models []*copula.Copula
		for _, method := range methods {
			fit, err := f.estimate(ctx, in, w, method, 0)
			if err != nil {
				return nil, err
			}
			models = append(models, fit.Copula)
		}
		if err := atomicfile.MakeDir(w.dir); err != nil {
			return nil, err
		}
		paths, err := a.writePictures(ctx, &pictures, in.sample, models, w)
		if err != nil {
			return nil, err
		}
		return report.NewFiles(in.data, paths, in.warnings), nil
	}
	command := &cobra.Command{
		Use:   "plot DATA --family F --out DIR",
		Short: "Fit one family and draw its diagnostic pictures",
		Long: `Fit one family, draw its diagnostic pictures, and list their files.

--method nonparametric draws the nonparametric fit, beside the family if one is given.`,
		Example: `  fitcop plot dataset:loss --family gumbel --out out --kind k,qq --image pdf`,
		Args:    oneData,
		RunE: func(command *cobra.Command, args []string) error {
			if err := pictures.check(); err != nil {
				return err
			}
			if pictures.out == "" {
				return usagef("--out is required")
			}
			return f.start(command.Context(), args, job{out: pictures.out, run: run})
		},
	}
	f.add(command, nonparametric)
	pictures.add(command, "folder for the pictures")
	return command
}

// writePictures returns the paths of the files that it wrote.
func (a *app) writePictures(ctx context.Context, f *pictureFlags, sample *pseudoobs.Sample, models []*copula.Copula, w work) ([]string, error) {
	paths := f.files()
	for i, kind := range f.kinds {
		figure, err := plots.Draw(ctx, plots.Kind(kind), sample, models, plots.Options{Seed: a.seed, Workers: w.workers})
		if err != nil {
			return nil, err
		}
		paths[i] = filepath.Join(w.dir, paths[i])
		if err := atomicfile.Write(paths[i], func(file io.Writer) error { return figure.Write(file, f.image) }); err != nil {
			return nil, err
		}
	}
	return paths, nil
}
