// Package atomicfile writes files that are either whole or absent.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// TempPrefix starts the names of files that are still being written.
const TempPrefix = ".fitcop-"

// Write has write fill a new file beside path, and renames it to path. If
// anything fails, what was at path stays as it was.
func Write(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return fmt.Errorf("cannot write %s: it is not a regular file", path)
		}
		mode = info.Mode().Perm()
	}
	file, err := create(filepath.Dir(path), mode)
	if err != nil {
		return describe(path, err)
	}
	buffered := bufio.NewWriter(file)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one to report
		return describe(path, err)
	}
	return nil
}

// CheckDir reports whether files can be made in dir.
func CheckDir(dir string) error {
	file, err := create(dir, 0o600)
	if err != nil {
		return describe("to the folder "+dir, err)
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// MakeDir creates dir if need be, and reports whether files can be made in it.
func MakeDir(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return describe("to the folder "+dir, err)
	}
	return CheckDir(dir)
}

func create(dir string, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(filepath.Join(dir, TempPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// describe hides the temporary name, which means nothing to the user.
func describe(what string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", what, err)
}
