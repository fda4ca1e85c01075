// Package batch does one piece of work for many data sets. A [Plan] cuts files
// into groups and takes a shard of them, [Run] works on the groups side by side
// and delivers them in order, a [Folder] stores a group's results, and a [Resumer]
// finds them again. What the work is, and whether it needs ranks, is the caller's
// business.
package batch

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
)

// A Plan says what to read, and how to cut it into groups.
type Plan struct {
	Sources []string // files, "-" or dataset:NAME
	Stdin   io.Reader
	Options table.Options // its By cuts the rows
	Pairs   bool          // every pair of columns is a group
	Shard   Shard
	// AllColumns keeps a column in a group where it does not vary, as naming it in Options does.
	AllColumns bool
}

// IsBatch says whether the plan asks for a list of results, even if the list
// turns out to have only one. Any other plan has exactly one group.
func (p Plan) IsBatch() bool { return len(p.Sources) > 1 || p.cutsFiles() || p.Shard != Shard{} }

func (p Plan) cutsFiles() bool { return p.Options.By != "" || p.Pairs }

// A Group is one data set of a batch, or the only one.
type Group struct {
	Name   string
	Folder string // a form of Name that is safe as a file name, and unique in the batch; see List.NameFolders

	file    *file
	rows    []int32 // nil: all
	columns []int   // nil: all
}

// A file is what the groups of one source share.
type file struct {
	source     string
	read       func(context.Context) (*table.Frame, error) // of a whole file, which waits for its turn
	frame      *table.Frame                                // of a file that was read to be cut
	allColumns bool
}

// Source returns the name of the group's file.
func (g Group) Source() string { return g.file.source }

// A ReadError concerns a file as a whole, so its name or the options may be at fault, and not its data.
type ReadError struct{ Err error }

func (e ReadError) Error() string { return e.Err.Error() }
func (e ReadError) Unwrap() error { return e.Err }

// Groups lists the groups of the plan's shard, in order. A file that must be cut is
// read now, and its notes go to noted, with its name if there are several files.
// Among several, a file that cannot be read is a group whose Load fails.
func (p Plan) Groups(ctx context.Context, noted func(file string, notes []message.Message)) (*List, error) {
	list := &List{shard: p.Shard}
	for _, name := range p.Sources {
		whole := Group{file: &file{source: name, allColumns: p.AllColumns, read: func(ctx context.Context) (*table.Frame, error) {
			return source.Read(ctx, name, p.Stdin, p.Options)
		}}}
		if len(p.Sources) > 1 || !p.cutsFiles() {
			whole.Name = name
		}
		if !p.cutsFiles() {
			list.add(whole, false)
			continue
		}
		frame, err := whole.file.read(ctx)
		switch {
		case err == nil:
			noted(whole.Name, frame.Notes)
			whole.file.frame = frame
			p.cut(whole, list)
		case len(p.Sources) == 1:
			return nil, err
		default:
			whole.file.read = func(context.Context) (*table.Frame, error) { return nil, err }
			list.add(whole, false)
		}
	}
	return list, cmp.Or(ctx.Err(), list.checkSize())
}

// cut adds the groups of a file that has been read.
func (p Plan) cut(whole Group, list *List) {
	if p.Options.By == "" {
		list.add(whole, p.Pairs)
		return
	}
	byRows := whole.file.frame.Groups()
	list.blocks = slices.Grow(list.blocks, len(byRows))
	for _, rows := range byRows {
		g := whole.part(rows.Name)
		g.rows = rows.Rows
		list.add(g, p.Pairs)
	}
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
	Table     *table.Table       // nil for a pair that has a Flat column: the group alone would have no such pair
	Flat      []table.FlatColumn // those left out of this group
	Names     []string           // of all the columns read, of which a pair has two
	Positions []int              // of those in the file, from 1
	Checksum  string             // of the whole file
	FileNotes []message.Message  // all that the reader said of the file
	NewNotes  []message.Message  // those of FileNotes that Plan.Groups has not passed on
}

// Load returns the group's rows in use, and reads its file if that is still to do.
func (g Group) Load(ctx context.Context) (data Data, err error) {
	frame := g.file.frame
	if frame == nil {
		if frame, err = g.file.read(ctx); err != nil {
			return Data{}, ReadError{err}
		}
		data.NewNotes = frame.Notes
	}
	data.Names, data.Positions, data.Checksum, data.FileNotes = frame.Names, frame.Positions, frame.Checksum, frame.Notes
	if !g.file.allColumns {
		data.Flat = frame.FlatColumns(g.rows, g.columns)
	}
	if data.Flat == nil || g.columns == nil {
		data.Table, err = frame.Without(data.Flat).Table(g.rows, g.columns)
	}
	return data, err
}
