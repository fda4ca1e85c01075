// Package batch does one piece of work for many data sets. A [Plan] cuts files
// into groups and takes a shard of them, [Run] works on the groups side by side
// and delivers them in order, a [Folder] stores a group's results, and a [Resumer]
// finds them again. What the work is, and whether it needs ranks, is the caller's
// business.
package batch

import (
	"context"
	"io"

	"github.com/fitcop/fitcop/internal/source"
	"github.com/fitcop/fitcop/internal/table"
)

// A Plan says what to read, and how to cut it into groups.
type Plan struct {
	Sources []string // files, "-" or dataset:NAME
	Stdin   io.Reader
	Options table.Options // its By cuts the rows
	Pairs   bool          // every pair of columns is a group
	Shard   Shard
}

// IsBatch says whether the plan asks for a list of results, even if the list
// turns out to have only one. Any other plan has exactly one group.
func (p Plan) IsBatch() bool { return len(p.Sources) > 1 || p.cutsFiles() || p.Shard != Shard{} }

func (p Plan) cutsFiles() bool { return p.Options.By != "" || p.Pairs }

// A Group is one data set of a batch, or the only one.
type Group struct {
	Name   string
	Folder string // a form of Name that is safe as a file name, and unique in the batch
	Source string

	read    func(context.Context) (*table.Frame, error) // of a whole file, which waits for its turn
	frame   *table.Frame                                // of a file that was read to be cut
	rows    []int32                                     // nil: all
	columns []int                                       // nil: all
}

// Groups lists the groups of the plan's shard, in order. A file that must be cut is
// read now, and its notes go to noted, with its name if there are several files.
// Among several, a file that cannot be read is a group whose Load fails.
func (p Plan) Groups(ctx context.Context, noted func(file string, notes []string)) ([]Group, error) {
	var groups []Group
	for _, name := range p.Sources {
		file := Group{Source: name, read: func(ctx context.Context) (*table.Frame, error) {
			return source.Read(ctx, name, p.Stdin, p.Options)
		}}
		if len(p.Sources) > 1 || !p.cutsFiles() {
			file.Name = name
		}
		if !p.cutsFiles() {
			groups = append(groups, file)
			continue
		}
		frame, err := file.read(ctx)
		switch {
		case err == nil:
			noted(file.Name, frame.Notes)
			file.frame = frame
			groups = append(groups, p.cut(file)...)
		case len(p.Sources) == 1:
			return nil, err
		default:
			file.read = func(context.Context) (*table.Frame, error) { return nil, err }
			groups = append(groups, file)
		}
	}
	nameFolders(groups) // before the shard is taken, so that all shards agree on the names
	return p.Shard.take(groups), ctx.Err()
}

// cut returns the groups of a file that has been read.
func (p Plan) cut(file Group) []Group {
	byRows := []Group{file}
	if p.Options.By != "" {
		byRows = nil
		for _, rows := range file.frame.Groups() {
			g := file.part(rows.Name)
			g.rows = rows.Rows
			byRows = append(byRows, g)
		}
	}
	names := file.frame.Names
	if !p.Pairs || len(names) < 2 {
		return byRows
	}
	var pairs []Group
	for _, rows := range byRows {
		for i := range names {
			for j := i + 1; j < len(names); j++ {
				g := rows.part(names[i] + " ~ " + names[j])
				g.columns = []int{i, j}
				pairs = append(pairs, g)
			}
		}
	}
	return pairs
}

// part returns a copy of the group, named as a part of it.
func (g Group) part(name string) Group {
	if g.Name != "" {
		name = g.Name + " / " + name
	}
	g.Name = name
	return g
}

// Data is a group's amounts as the file has them, and what is known of the file.
type Data struct {
	Table     *table.Table
	Names     []string // of all the columns read, of which a pair has two
	Positions []int    // of those in the file, from 1
	Checksum  string   // of the whole file
	FileNotes []string // all that the reader said of the file
	NewNotes  []string // those of FileNotes that Plan.Groups has not passed on
}

// Load returns the group's rows in use, and reads its file if that is still to do.
func (g Group) Load(ctx context.Context) (data Data, err error) {
	frame := g.frame
	if frame == nil {
		if frame, err = g.read(ctx); err != nil {
			return Data{}, err
		}
		data.NewNotes = frame.Notes
	}
	data.Names, data.Positions, data.Checksum, data.FileNotes = frame.Names, frame.Positions, frame.Checksum, frame.Notes
	data.Table, err = frame.Table(g.rows, g.columns)
	return data, err
}
