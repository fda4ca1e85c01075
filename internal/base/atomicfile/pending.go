package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

const (
	// TempPrefix starts the names of files that are still being written.
	TempPrefix = ".fitcop-"
	// randomLength and randomLetters describe the rest of such a name, which is rand.Text's.
	randomLength, randomLetters = 26, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"
)

// IsTemp says whether a file's name is that of a temporary file.
func IsTemp(name string) bool {
	rest, found := strings.CutPrefix(name, TempPrefix)
	return found && len(rest) >= randomLength && strings.Trim(rest, randomLetters) == ""
}

// pending has the temporary files of the whole process, as a signal ends the whole process.
var pending = struct {
	sync.Mutex
	names     map[string]bool
	abandoned bool
}{names: map[string]bool{}}

var errAbandoned = errors.New("the program is ending")

// Abandon removes the files that are still being written, and fails every later write.
// It is for a program that exits without waiting for its work.
func Abandon() {
	pending.Lock()
	defer pending.Unlock()
	pending.abandoned = true
	for name := range pending.names {
		_ = os.Remove(name) // there is no time for another try
	}
}

func create(dir string, mode fs.FileMode) (*os.File, error) {
	pending.Lock()
	defer pending.Unlock()
	if pending.abandoned {
		return nil, errAbandoned
	}
	file, err := os.OpenFile(filepath.Join(dir, TempPrefix+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		pending.names[file.Name()] = true
	}
	return file, err
}

// commit renames all the files, and Abandon comes before that or after it.
func commit(temps, targets []string) error {
	pending.Lock()
	defer pending.Unlock()
	if pending.abandoned {
		return errAbandoned
	}
	if last := len(targets) - 1; last > 0 {
		if err := os.Remove(targets[last]); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return describe(targets[last], err)
		}
	}
	for i, temp := range temps {
		if err := os.Rename(temp, targets[i]); err != nil {
			return describe(targets[i], errors.Unwrap(err))
		}
		delete(pending.names, temp)
	}
	return nil
}

// discard removes those of the files that were not renamed.
func discard(temps ...string) {
	pending.Lock()
	defer pending.Unlock()
	for _, temp := range temps {
		if pending.names[temp] {
			_ = os.Remove(temp) // an earlier error is the one to report
			delete(pending.names, temp)
		}
	}
}
