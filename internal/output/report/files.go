package report

// Files is the document of the command plot.
type Files struct {
	Schema   int      `json:"schema"`
	Data     Data     `json:"data"`
	Files    []string `json:"files"`
	Warnings []string `json:"warnings"`
}

// NewFiles lists the files that were written.
func NewFiles(data Data, paths, warnings []string) Files {
	return Files{schema, data, append([]string{}, paths...), append([]string{}, warnings...)}
}

func (f Files) records() [][]string {
	records := [][]string{{"file"}}
	for _, path := range f.Files {
		records = append(records, []string{inert(path)})
	}
	return records
}

func (f Files) text() (out string) {
	for _, path := range f.Files {
		out += Printable(path) + "\n"
	}
	return out
}
