package cli

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// pictureKinds returns the names that --kind takes, but for those left out.
func pictureKinds(without ...plots.Kind) []string {
	var names []string
	for _, kind := range plots.Kinds() {
		if !slices.Contains(without, kind) {
			names = append(names, string(kind))
		}
	}
	return names
}

// pictureFiles has the kinds whose files are not simply named after them.
var pictureFiles = map[plots.Kind]string{plots.KPlot: "kplot", plots.RadialQQ: "radial-qq"}

var imageFormats = []string{"png", "svg", "pdf"}

// pictureFlags say which pictures to draw, and where.
type pictureFlags struct {
	out, image string
	kinds      []string
}

func (f *pictureFlags) add(command *cobra.Command, outUsage string, without ...plots.Kind) {
	command.Flags().StringVar(&f.out, "out", "", outUsage)
	command.Flags().StringSliceVar(&f.kinds, "kind", pictureKinds(without...), "pictures to draw, or none")
	complete(command, "kind", append(pictureKinds(), "none"))
	choiceFlag(command, command.Flags(), &f.image, "image", "format of the pictures", imageFormats...)
}

func (f *pictureFlags) check() error {
	asked := f.kinds
	f.kinds = nil
	for _, kind := range asked {
		if kind == "none" || slices.Contains(f.kinds, kind) {
			continue
		}
		f.kinds = append(f.kinds, kind)
		if !slices.Contains(pictureKinds(), kind) {
			return usagef("unknown --kind %q; choose from %s", kind, strings.Join(pictureKinds(), ", "))
		}
	}
	return nil
}

// files returns the names of the pictures' files.
func (f *pictureFlags) files() []string {
	var names []string
	for _, kind := range f.kinds {
		names = append(names, cmp.Or(pictureFiles[plots.Kind(kind)], kind)+"."+f.image)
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
		var models []selection.Model
		for _, method := range methods {
			fit, err := f.estimate(ctx, in, w, method, 0)
			if err != nil {
				return nil, err
			}
			models = append(models, selection.Model{Result: fit})
		}
		if err := atomicfile.MakeDir(w.folder.Dir); err != nil {
			return nil, err
		}
		written, err := a.writePictures(ctx, &pictures, in.sample, models, "", w)
		if err != nil {
			return nil, err
		}
		paths := make([]string, len(written))
		for i, p := range written {
			paths[i] = p.path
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
	pictures.add(command, "folder for the pictures", plots.Comparison)
	return command
}

// A picture is a figure that has been written to a file.
type picture struct {
	path   string
	figure plots.Figure
	image  []byte // the bytes of the file
}

// writePictures draws the pictures side by side, and returns them in the order of f.kinds.
func (a *app) writePictures(ctx context.Context, f *pictureFlags, sample *pseudoobs.Sample,
	models []selection.Model, criterion selection.Criterion, w work,
) ([]picture, error) {
	names := f.files()
	pictures, errs := make([]picture, len(names)), make([]error, len(names))
	opts := plots.Options{Seed: a.seed, Workers: w.workers, Criterion: criterion}
	err := parallel.For(ctx, len(names), w.workers, func(_, i int) {
		p := &pictures[i]
		p.path = filepath.Join(w.folder.Dir, names[i])
		if p.figure, errs[i] = plots.Draw(ctx, plots.Kind(f.kinds[i]), sample, models, opts); errs[i] == nil {
			errs[i] = p.write(f.image)
		}
	})
	return pictures, cmp.Or(err, cmp.Or(errs...))
}

func (p *picture) write(format string) error {
	var encoded bytes.Buffer
	if err := p.figure.Write(&encoded, format); err != nil {
		return err
	}
	p.image = encoded.Bytes()
	return atomicfile.Write(p.path, func(file io.Writer) error {
		_, err := file.Write(p.image)
		return err
	})
}

// leftOver returns the pictures in dir that this run does not replace.
func (f *pictureFlags) leftOver(dir string) (names []string) {
	for _, image := range imageFormats {
		for _, name := range (&pictureFlags{image: image, kinds: pictureKinds()}).files() {
			if _, err := os.Stat(filepath.Join(dir, name)); err == nil && !slices.Contains(f.files(), name) {
				names = append(names, name)
			}
		}
	}
	return names
}
