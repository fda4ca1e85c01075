package cli

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/atomicfile"
	"github.com/fitcop/fitcop/internal/base/message"
)

// inputFiles are the files and folders that a command reads, which no output may touch.
// They are compared by identity, so links and the spelling of paths make no difference.
type inputFiles []inputFile

type inputFile struct {
	what message.Message // "the data", or the like
	path string
	info fs.FileInfo
}

// inputFlags are the flags that name something to read, in whichever command has them.
var inputFlags = []string{"model", "margins", "points"}

func findInputs(command *cobra.Command, args []string, stdin io.Reader) (inputs inputFiles) {
	add := func(what message.Message, name string) {
		info, err := os.Stat(name)
		if file, isFile := stdin.(*os.File); isFile && name == source.Stdin {
			name = "standard input"
			info, err = file.Stat()
		}
		if err == nil && (info.Mode().IsRegular() || info.IsDir()) { // the reader reports what is missing
			inputs = append(inputs, inputFile{what, name, info})
		}
		if err == nil && info.IsDir() {
			inputs = append(inputs, partsOf(what, name)...)
		}
	}
	if strings.Contains(command.Use, "DATA") {
		for _, name := range args {
			add(message.New("the data"), name)
		}
	}
	for _, name := range inputFlags {
		if flag := command.Flags().Lookup(name); flag != nil && flag.Changed {
			add(message.New("the file of %v", option(name)), flag.Value.String())
		}
	}
	return inputs
}

// partsOf returns all that is in a folder, as a link may lead to any of it.
func partsOf(what message.Message, dir string) (parts inputFiles) {
	_ = fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, _ error) error { // the reader reports errors
		path = filepath.Join(dir, path)
		if info, err := os.Stat(path); err == nil {
			parts = append(parts, inputFile{what, path, info})
		}
		return nil
	})
	return parts
}

// find returns the input that a call of Stat describes.
func (inputs inputFiles) find(info fs.FileInfo, err error) (what message.Message, found bool) {
	for _, input := range inputs {
		if err == nil && os.SameFile(info, input.info) {
			return message.New("%v, %s", input.what, input.path), true
		}
	}
	return what, false
}

// checkFile refuses a file of a flag's output that is an input.
func (inputs inputFiles) checkFile(flag, path string) error {
	if what, found := inputs.find(os.Stat(path)); found {
		return usagef("%v would overwrite %v: choose another place than %s", option(flag), what, path)
	}
	return nil
}

// checkFolder refuses a folder for a flag's output that is, or would be made in, a folder of data.
func (inputs inputFiles) checkFolder(flag, dir string) error {
	if what, found := inputs.find(os.Stat(atomicfile.NearestExisting(dir))); found {
		return usagef("%v would write into %v, and spoil it: choose a place outside it", option(flag), what)
	}
	return nil
}

// checkStream refuses standard output that was redirected to an input.
func (inputs inputFiles) checkStream(stdout io.Writer) error {
	if file, isFile := stdout.(*os.File); isFile {
		if what, found := inputs.find(file.Stat()); found {
			return usagef("standard output goes to %v: redirect it to another file", what)
		}
	}
	return nil
}

// checkSave reports, before any work, why the model could not be saved.
func (a *app) checkSave(path string) error {
	switch a.saved = path; path {
	case "":
		return nil
	case "-":
		return usagef("%v takes the name of a file", option("save"))
	}
	dir, _ := filepath.Split(path) // not cleaned, as ".." after a link leads elsewhere
	if err := cmp.Or(a.inputs.checkFile("save", path), a.inputs.checkFolder("save", dir+".")); err != nil {
		return err
	}
	return atomicfile.CheckDir(filepath.Dir(path))
}
