package columnar

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A Folder is a Table whose rows are those of its Parquet files, one after another.
// It has one file open at a time, and none between calls.
type Folder struct {
	files   fs.FS
	limit   int64
	parts   []part
	columns []Column
	rows    int64
}

type part struct {
	name       string
	rowsBefore int64
	rows       int64
}

// OpenFolder reads the footer of every part. The files must implement io.ReaderAt.
func OpenFolder(ctx context.Context, files fs.FS, limit int64) (*Folder, error) {
	names, err := findParts(files)
	if err != nil {
		return nil, err
	}
	f := &Folder{files: files, limit: limit}
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := f.withPart(name, f.add); err != nil {
			return nil, fmt.Errorf("part %.200q: %w", name, err)
		}
	}
	return f, nil
}

// Columns returns the columns in the first part's order, and then the partitions.
func (f *Folder) Columns() []Column { return f.columns }

// Rows counts the rows of all parts.
func (f *Folder) Rows() int64 { return f.rows }

// Parts returns the paths of the parts within the folder, in the order of their rows.
func (f *Folder) Parts() []string {
	return lists.Map(f.parts, func(p part) string { return p.name })
}

// InPart adds to an error about a row, counted from 1, the part that holds the row.
func (f *Folder) InPart(row int64, err error) error {
	i := slices.IndexFunc(f.parts, func(p part) bool { return row <= p.rowsBefore+p.rows })
	return f.parts[i].blame(err)
}

func (p part) blame(err error) error {
	return fmt.Errorf("part %.200q, which starts at row %d: %w", p.name, p.rowsBefore+1, err)
}

// An openPart is a part's table, with the columns of its path after its own.
type openPart struct {
	name    string
	table   Table
	columns []Column
	fixed   []Value // of the columns that only the path has
}

func (f *Folder) withPart(name string, use func(openPart) error) error {
	file, err := f.files.Open(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return err
	}
	content, ok := file.(io.ReaderAt)
	if !ok {
		return errors.ErrUnsupported
	}
	var start [len(parquetMagic)]byte
	if _, err := content.ReadAt(start[:], 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if !HasParquetMagic(string(start[:])) {
		return errors.New("this is not a Parquet file, and a folder is read only as the Parquet parts of one table: move the file out, or name a file in place of the folder")
	}
	table, err := OpenParquet(io.NewSectionReader(content, 0, info.Size()), f.limit)
	if err != nil {
		return err
	}
	p := openPart{name: name, table: table, columns: slices.Clone(table.Columns())}
	keys, values := partitionsOf(name)
	for k, key := range keys {
		switch j := slices.IndexFunc(p.columns, func(c Column) bool { return c.Name == key }); {
		case j < 0:
			p.columns, p.fixed = append(p.columns, Column{Name: key, Kind: Text, Partition: true}), append(p.fixed, textValue([]byte(values[k])))
		case p.columns[j].Partition:
			return fmt.Errorf("its path names the partition %.60q twice", key)
		default: // some writers keep the column in the files too
			p.columns[j].Partition = true
		}
	}
	return use(p)
}

func (f *Folder) add(p openPart) error {
	if f.parts == nil {
		f.columns = lists.Map(p.columns, func(c Column) Column { return Column{Name: c.Name, Kind: Null} })
	}
	f.parts = append(f.parts, part{p.name, f.rows, p.table.Rows()})
	f.rows = addWithin(f.rows, p.table.Rows(), mostRows)
	places, err := f.match(p)
	if err != nil {
		return err
	}
	for j, place := range places {
		whole, own := &f.columns[j], p.columns[place]
		if whole.Kind == Null {
			whole.Kind = own.Kind
		}
		whole.Unpacked, whole.Partition = addWithin(whole.Unpacked, own.Unpacked, f.limit), whole.Partition || own.Partition
	}
	return nil
}

// match finds the folder's columns in a part, by name.
func (f *Folder) match(p openPart) (places []int, err error) {
	const remedy = "the parts of one table must have the same columns"
	byName := map[string][]int{}
	for place, c := range p.columns {
		byName[c.Name] = append(byName[c.Name], place)
	}
	for _, c := range f.columns {
		if len(byName[c.Name]) == 0 {
			return nil, fmt.Errorf("it lacks the column %.60q of %.200q: %s", c.Name, f.parts[0].name, remedy)
		}
		place := byName[c.Name][0]
		if kind := p.columns[place].Kind; kind != c.Kind && kind != Null && c.Kind != Null {
			return nil, fmt.Errorf("its column %.60q holds %s, but %s in earlier parts: %s", c.Name, kind, c.Kind, remedy)
		}
		places, byName[c.Name] = append(places, place), byName[c.Name][1:]
	}
	for _, c := range p.columns {
		if len(byName[c.Name]) > 0 {
			return nil, fmt.Errorf("it has a column %.60q that %.200q lacks: %s", c.Name, f.parts[0].name, remedy)
		}
	}
	return places, nil
}

// Scan visits the parts in turn.
func (f *Folder) Scan(ctx context.Context, visitors ...Visitor) error {
	for _, p := range f.parts {
		if err := f.withPart(p.name, func(open openPart) error { return f.scanPart(ctx, open, p.rows, visitors) }); err != nil {
			return p.blame(err)
		}
	}
	return nil
}

func (f *Folder) scanPart(ctx context.Context, p openPart, rows int64, visitors []Visitor) error {
	places, err := f.match(p)
	if err != nil || p.table.Rows() != rows {
		return errors.New("it changed while it was being read")
	}
	var own []Visitor
	for _, visitor := range visitors {
		place, stored := places[visitor.Column], len(p.table.Columns())
		if place < stored {
			own = append(own, Visitor{place, visitor.Visit})
			continue
		}
		for range rows {
			if err := visitor.Visit(p.fixed[place-stored]); err != nil {
				return err
			}
		}
	}
	return p.table.Scan(ctx, own...)
}
