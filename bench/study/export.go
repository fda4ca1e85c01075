package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// export writes the samples of the grid into a folder, for peers.R: an index, and
// for each pair its samples one after another, row by row.
func (s study) export(folder string) error {
	index, count := "file\thalf\ttruth\ttested\tn\tsamples\n", s.samples(gridSamples)
	err := os.MkdirAll(folder, 0o750)
	for which, name := range [...]string{tuning: "tuned", heldBack: "untuned"} {
		for k, c := range half(which) {
			var values []byte
			for i := range count {
				values = must(binary.Append(values, binary.LittleEndian, c.draw(c.n, s.seedOf(i)).RawMatrix().Data))
			}
			file := fmt.Sprintf("%s-%d.f64", name, k+1)
			index += fmt.Sprintf("%s\t%s\t%s\t%s\t%d\t%d\n", file, name, c.name, c.tested, c.n, count)
			err = errors.Join(err, os.WriteFile(filepath.Join(folder, file), values, 0o600))
		}
	}
	return errors.Join(err, os.WriteFile(filepath.Join(folder, "index.tsv"), []byte(index), 0o600))
}
