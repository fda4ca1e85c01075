package columnar

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	parquetFormat  = "Parquet"
	parquetMagic   = "PAR1"
	encryptedMagic = "PARE"
)

var errEncrypted = errors.New("this Parquet file is encrypted: read it with its keys, and write it again without encryption")

func unsupported(feature string) error {
	return fmt.Errorf("this Parquet file uses %s, which fitcop cannot read: "+
		"write it again with default settings, as with pyarrow's write_table(read_table(old), new)", feature)
}

// HasParquetMagic reports whether a file starts as Parquet does, encrypted or not.
func HasParquetMagic(start string) bool {
	return strings.HasPrefix(start, parquetMagic) || strings.HasPrefix(start, encryptedMagic)
}

// A footer has only the fields of format.FileMetaData that reading needs. The
// library refuses valid files over the others, such as a key without a value.
type footer struct {
	Schema     []format.SchemaElement     `thrift:"2,required"`
	Rows       int64                      `thrift:"3,required"`
	Groups     []rowGroup                 `thrift:"4,required"`
	Encryption format.EncryptionAlgorithm `thrift:"8,optional"`
}

type rowGroup struct {
	Chunks []struct {
		File  string `thrift:"1,optional"`
		Chunk chunk  `thrift:"3,optional"`
	} `thrift:"1,required"`
	Rows int64 `thrift:"3,required"`
}

// A chunk is the pages of one column in one group of rows.
type chunk struct {
	Codec        format.CompressionCodec `thrift:"4,required"`
	Unpacked     int64                   `thrift:"6,required"`
	Packed       int64                   `thrift:"7,required"`
	DataAt       int64                   `thrift:"9,required"`
	DictionaryAt int64                   `thrift:"11,optional"`
}

type parquetFile struct {
	source  *io.SectionReader
	limit   int64
	groups  []rowGroup
	rows    int64
	columns []Column
	leaves  []leaf
}

// OpenParquet reads a file's footer. A scan unpacks at most limit bytes.
func OpenParquet(source *io.SectionReader, limit int64) (_ Table, err error) {
	defer recoverDamage(parquetFormat, &err)
	meta, err := readFooter(source)
	if err != nil {
		return nil, err
	}
	f := &parquetFile{source: source, limit: limit, groups: meta.Groups}
	if err := f.addSchema(meta.Schema); err != nil {
		return nil, err
	}
	for _, group := range f.groups {
		if group.Rows < 0 || group.Rows > mostRows-f.rows || len(group.Chunks) != len(f.columns) {
			return nil, damaged(parquetFormat, errors.New("a group of rows does not fit the schema"))
		}
		f.rows += group.Rows
		for j, c := range group.Chunks {
			if c.File != "" {
				return nil, errors.New("this Parquet file is only an index of other files: give the folder that holds them")
			}
			f.columns[j].Unpacked = addWithin(f.columns[j].Unpacked, max(c.Chunk.Unpacked, 0), limit)
		}
	}
	if meta.Rows != f.rows && meta.Rows != 0 { // some writers leave the total at 0
		return nil, damaged(parquetFormat, errors.New("the groups of rows do not add up to the total"))
	}
	return f, nil
}

// addWithin adds sizes, and stops just past the limit so as not to overflow.
func addWithin(sum, size, limit int64) int64 { return min(sum+min(size, limit+1), limit+1) }

func readFooter(source *io.SectionReader) (*footer, error) {
	var tail [8]byte
	_, err := source.ReadAt(tail[:], max(source.Size()-8, 0))
	if string(tail[4:]) == encryptedMagic {
		return nil, errEncrypted
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if err != nil || string(tail[4:]) != parquetMagic || length > source.Size()-8 {
		return nil, damaged(parquetFormat, errors.New("no footer"))
	}
	encoded, meta := make([]byte, length), new(footer)
	if _, err := source.ReadAt(encoded, source.Size()-8-length); err != nil {
		return nil, damaged(parquetFormat, err)
	}
	if err := thrift.NewDecoder(newThriftReader(encoded)).Decode(meta); err != nil {
		return nil, damaged(parquetFormat, err)
	}
	if meta.Encryption.Value != nil {
		return nil, errEncrypted
	}
	return meta, nil
}

// A thriftReader refuses a list longer than its input, for which the library would allocate.
type thriftReader struct {
	libraryReader
	size int
}

type libraryReader interface {
	thrift.Reader
	Discard(n int) (int, error) // without it, the decoder loses its place in a field that it skips
}

func newThriftReader(encoded []byte) thriftReader {
	return thriftReader{new(thrift.CompactProtocol).NewReaderFromBytes(encoded).(libraryReader), len(encoded)}
}

func (r thriftReader) ReadList() (thrift.List, error) {
	list, err := r.libraryReader.ReadList()
	if err == nil && int(list.Size) > r.size-r.BytesRead() {
		err = errOverstated
	}
	return list, err
}

func (f *parquetFile) Columns() []Column { return f.columns }
func (f *parquetFile) Rows() int64       { return f.rows }

func (f *parquetFile) Scan(ctx context.Context, visitors ...Visitor) (err error) {
	defer recoverDamage(parquetFormat, &err)
	pages := &pageReader{source: f.source}
	for _, visitor := range visitors {
		pages.leaf, pages.visit, pages.room = f.leaves[visitor.Column], visitor.Visit, f.limit
		for _, group := range f.groups {
			if err := pages.readChunk(ctx, group.Chunks[visitor.Column].Chunk, group.Rows); err != nil {
				return err
			}
		}
	}
	return nil
}
