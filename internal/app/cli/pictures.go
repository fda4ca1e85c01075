package cli

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/plots"
)

// pictureFiles has the kinds whose files are not simply named after them.
var pictureFiles = map[plots.Kind]string{plots.KPlot: "kplot", plots.RadialQQ: "radial-qq"}

var imageFormats = []string{"png", "svg", "pdf"}

// pictureFlags say which pictures to draw, and where.
type pictureFlags struct {
	out, image   string
	known, kinds []string // what the command can draw, and what is asked for
}

// add adds --out, --kind and --image. The known kinds are drawn by default, but for those left out.
func (f *pictureFlags) add(command *cobra.Command, outUsage string, known []string, without ...string) {
	f.known = known
	initial := slices.DeleteFunc(slices.Clone(known), func(kind string) bool { return slices.Contains(without, kind) })
	command.Flags().StringVar(&f.out, "out", "", outUsage)
	command.Flags().StringSliceVar(&f.kinds, "kind", initial, "pictures to draw, or none")
	complete(command, "kind", slices.Concat(known, []string{"none"}))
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
		if !slices.Contains(f.known, kind) {
			return usagef("unknown %v %q; choose from %s", option("kind"), kind, strings.Join(f.known, ", "))
		}
	}
	return nil
}

// fingerprint identifies the pictures that are asked for.
func (f *pictureFlags) fingerprint() string { return strings.Join(f.kinds, ",") + " " + f.image }

// pictureStem returns the name of a kind's file, without its extension.
func pictureStem(kind string) string { return cmp.Or(pictureFiles[plots.Kind(kind)], kind) }

// files returns the names of the files of drawings.
func (f *pictureFlags) files() []string {
	return lists.Map(f.kinds, func(kind string) string { return pictureStem(kind) + "." + f.image })
}

type figure = plots.Figure

// A drawing is a picture still to be made.
type drawing struct {
	stem string // the file's name, without its extension
	draw func(context.Context) (figure, error)
}

// drawings returns one drawing for each kind that is asked for.
func (f *pictureFlags) drawings(draw func(ctx context.Context, kind string) (figure, error)) (all []drawing) {
	for _, kind := range f.kinds {
		all = append(all, drawing{pictureStem(kind), func(ctx context.Context) (figure, error) { return draw(ctx, kind) }})
	}
	return all
}

// A picture is a figure that is ready to be stored.
type picture struct {
	name   string
	figure figure
	image  []byte
}

// draw makes the drawings side by side, and returns them in order.
func (f *pictureFlags) draw(ctx context.Context, drawings []drawing, w work) ([]picture, error) {
	pictures, errs := make([]picture, len(drawings)), make([]error, len(drawings))
	err := parallel.For(ctx, len(drawings), w.workers, func(_, i int) {
		p := &pictures[i]
		p.name = drawings[i].stem + "." + f.image
		if p.figure, errs[i] = drawings[i].draw(ctx); errs[i] == nil {
			p.image, errs[i] = encode(p.figure, f.image)
		}
	})
	return pictures, cmp.Or(err, cmp.Or(errs...))
}

func filesOf(pictures []picture) []batch.File {
	return lists.Map(pictures, func(p picture) batch.File { return batch.PictureFile(p.name, p.image) })
}

func encode(f figure, format string) ([]byte, error) {
	var encoded bytes.Buffer
	err := f.Write(&encoded, format)
	return encoded.Bytes(), err
}

// isKnown says whether a file is named like one of the command's pictures.
// A kind that takes several files numbers them, as in survival-2.png.
func (f *pictureFlags) isKnown(name string) bool {
	stem, image := cutLast(name, ".")
	if before, number := cutLast(stem, "-"); strings.Trim(number, "0123456789") == "" {
		stem = before
	}
	return slices.Contains(imageFormats, image) && slices.ContainsFunc(f.known, func(kind string) bool { return pictureStem(kind) == stem })
}

// leftOver returns the command's pictures in dir that are not among the new ones.
func (f *pictureFlags) leftOver(dir string, drawn []picture) []string {
	return batch.Folder{Dir: dir}.Names(func(name string) bool {
		return f.isKnown(name) && !slices.ContainsFunc(drawn, func(p picture) bool { return p.name == name })
	})
}
