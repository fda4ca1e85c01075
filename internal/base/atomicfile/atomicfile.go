// Package atomicfile writes files that are either whole or absent.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A File is a path, and the function that writes its content.
type File struct {
	Path  string
	Write func(io.Writer) error
}

// Write has write fill a new file beside path, and renames it to path. If
// anything fails, what was at path stays as it was.
func Write(path string, write func(io.Writer) error) error { return WriteSet(File{path, write}) }

// WriteSet is Write for files that belong together: none is replaced until all are
// written. The last is removed first and renamed last, so where it exists, the others go with it.
func WriteSet(files ...File) error {
	var temps, targets []string
	defer func() { discard(temps...) }()
	for _, f := range files {
		if target, err := filepath.EvalSymlinks(f.Path); err == nil {
			f.Path = target
		}
		file, err := createFor(f.Path)
		if err != nil {
			return err
		}
		temps, targets = append(temps, file.Name()), append(targets, f.Path)
		if err := errors.Join(fill(file, f.Write), file.Close()); err != nil {
			return describe(f.Path, err)
		}
	}
	return commit(temps, targets)
}

// createFor returns a temporary file beside path, with the permissions of what is there.
func createFor(path string) (*os.File, error) {
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return nil, fmt.Errorf("cannot write %s: it is not a regular file", path)
		}
		mode = info.Mode().Perm()
	}
	file, err := create(filepath.Dir(path), mode)
	if err != nil {
		return nil, describe(path, err)
	}
	return file, nil
}

func fill(file *os.File, write func(io.Writer) error) error {
	buffered := bufio.NewWriter(file)
	if err := write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return file.Sync()
}

// CheckDir reports whether files can be made in dir.
func CheckDir(dir string) error { return probe(dir, dir) }

// CheckNewDir reports whether MakeDir would succeed, and makes nothing.
func CheckNewDir(dir string) error { return probe(NearestExisting(dir), dir) }

func probe(dir, named string) error {
	file, err := create(dir, 0o600)
	if err != nil {
		return describe("to the folder "+named, err)
	}
	defer discard(file.Name())
	return file.Close()
}

// NearestExisting returns path if there is something at it, and else the nearest folder above it.
func NearestExisting(path string) string {
	for {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(path) == path {
			return path
		}
		path = filepath.Dir(path)
	}
}

// MakeDir creates dir if need be.
func MakeDir(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return describe("to the folder "+dir, err)
	}
	return nil
}

// Scratch returns a file to write and read back, on the disk of dir, which need not
// exist yet. Where the system allows it the file has no name, so not even a kill leaves it behind.
func Scratch(dir string) (file *os.File, release func(), err error) {
	if file, err = create(NearestExisting(dir), 0o600); err != nil {
		return nil, nil, describe("to the folder "+dir, err)
	}
	_ = os.Remove(file.Name()) // Windows refuses while it is open
	return file, func() {
		_ = file.Close() // its content is no longer needed
		discard(file.Name())
	}, nil
}

// describe hides the temporary name, which means nothing to the user.
func describe(what string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", what, err)
}
