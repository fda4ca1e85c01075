package table

import (
	"fmt"
	"slices"
	"strconv"
)

// chooseColumns matches the options with the header.
func chooseColumns(header []string, opts Options) (values, flags []*column, err error) {
	for _, ref := range opts.Flags {
		i, err := findColumn(header, ref)
		if err != nil {
			return nil, nil, err
		}
		flags = append(flags, &column{name: header[i], index: i, parse: parseFlag})
	}
	for _, ref := range opts.Columns {
		i, err := findColumn(header, ref)
		if err != nil {
			return nil, nil, err
		}
		c := &column{name: header[i], index: i, parse: parseNumber}
		if includes(values, i) {
			return nil, nil, fmt.Errorf("%s is chosen twice", c)
		}
		values = append(values, c)
	}
	if len(opts.Columns) > 0 {
		return values, flags, nil
	}
	for i, name := range header {
		if !includes(flags, i) {
			values = append(values, &column{name: name, index: i, parse: parseNumber, mayBeText: true})
		}
	}
	return values, flags, nil
}

func includes(columns []*column, index int) bool {
	return slices.ContainsFunc(columns, func(c *column) bool { return c.index == index })
}

func findColumn(header []string, ref string) (int, error) {
	if i := slices.Index(header, ref); i >= 0 {
		if slices.Contains(header[i+1:], ref) {
			return 0, fmt.Errorf("several columns are named %q: give a position instead", ref)
		}
		return i, nil
	}
	position, err := strconv.Atoi(ref)
	if err != nil {
		return 0, fmt.Errorf("no column %q: the header has %q", ref, header)
	}
	if position < 1 || position > len(header) {
		return 0, fmt.Errorf("no column %d: positions run from 1 to %d", position, len(header))
	}
	return position - 1, nil
}
