package columnar

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type opener func(*io.SectionReader, int64) (Table, error)

// cells returns "name kind: values" for each column.
func cells(t *testing.T, open opener, content []byte, limit int64) ([]string, error) {
	table, err := open(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), limit)
	if err != nil {
		return nil, err
	}
	if table.Rows() > limit/8 {
		return nil, ErrTooLarge
	}
	values := make([][]string, len(table.Columns()))
	var visitors []Visitor
	for j, column := range table.Columns() {
		if column.Kind != List {
			visitors = append(visitors, Visitor{j, func(v Value) error {
				values[j] = append(values[j], string(v.Text()))
				return nil
			}})
		}
	}
	err = table.Scan(t.Context(), visitors...)
	var described []string
	for j, column := range table.Columns() {
		described = append(described, fmt.Sprintf("%s %s: %s", column.Name, column.Kind, strings.Join(values[j], "|")))
	}
	return described, err
}

func expectCells(t *testing.T, open opener, content []byte, want ...string) {
	t.Helper()
	if got, err := cells(t, open, content, 1<<24); err != nil || !slices.Equal(got, want) {
		t.Errorf("got  %.200q, %v\nwant %.200q", got, err, want)
	}
}

// A handmade file has one column of one page, in forms that the library does not write.
type handmade struct {
	element  format.SchemaElement
	codec    format.CompressionCodec
	encoding format.Encoding
	rows     int32
	page     string
	unpacked int
	version2 *format.DataPageHeaderV2
	change   func(*format.FileMetaData)
}

func (h handmade) bytes() []byte {
	header := format.PageHeader{CompressedPageSize: int32(len(h.page)), UncompressedPageSize: int32(h.unpacked)}
	if h.version2 != nil {
		header.Type, header.DataPageHeaderV2 = format.DataPageV2, thrift.New(*h.version2)
	} else {
		header.DataPageHeader = thrift.New(format.DataPageHeader{NumValues: h.rows, Encoding: h.encoding, DefinitionLevelEncoding: format.RLE})
	}
	protocol := new(thrift.CompactProtocol)
	page := append(must(thrift.Marshal(protocol, &header)), h.page...)
	h.element.Name = "x"
	meta := format.FileMetaData{NumRows: int64(h.rows), Schema: []format.SchemaElement{{Name: "root", NumChildren: thrift.New[int32](1)}, h.element},
		RowGroups: []format.RowGroup{{NumRows: int64(h.rows), Columns: []format.ColumnChunk{{MetaData: format.ColumnMetaData{
			Codec: h.codec, DataPageOffset: 4, TotalCompressedSize: int64(len(page)), TotalUncompressedSize: int64(h.unpacked)}}}}}}
	if h.change != nil {
		h.change(&meta)
	}
	encoded := must(thrift.Marshal(protocol, &meta))
	return slices.Concat([]byte("PAR1"), page, encoded, binary.LittleEndian.AppendUint32(nil, uint32(len(encoded))), []byte("PAR1"))
}

func changed(h handmade, change func(*format.FileMetaData)) handmade {
	h.change = change
	return h
}

var (
	int32Element = format.SchemaElement{Type: thrift.New(format.Int32)}
	twoIntegers  = handmade{element: int32Element, rows: 2, page: "\x07\x00\x00\x00\xff\xff\xff\xff", unpacked: 8}
	lz4Literals  = "\x80" + twoIntegers.page
)

func TestRareFormsOfParquet(t *testing.T) {
	half := format.SchemaElement{Type: thrift.New(format.FixedLenByteArray), TypeLength: thrift.New[int32](2), LogicalType: format.LogicalType{Value: &format.Float16Type{}}}
	optional := format.SchemaElement{Type: thrift.New(format.Int32), RepetitionType: thrift.New(format.Optional)}
	converted := func(to deprecated.ConvertedType) handmade {
		return changed(twoIntegers, func(m *format.FileMetaData) {
			m.Schema[1].ConvertedType, m.Schema[1].Scale = thrift.New(to), thrift.New[int32](2)
		})
	}
	for name, c := range map[string]struct {
		file handmade
		want string
	}{
		"float16": {handmade{element: half, rows: 5, page: "\x00\x3c\x00\xc1\xff\x7b\x01\x00\x00\x7e", unpacked: 10},
			"numbers: 1|-2.5|65504|" + strconv.FormatFloat(0x1p-24, 'f', -1, 64) + "|NaN"},
		"bare LZ4":   {handmade{element: int32Element, codec: format.Lz4, rows: 2, page: lz4Literals, unpacked: 8}, "numbers: 7|-1"},
		"Hadoop LZ4": {handmade{element: int32Element, codec: format.Lz4, rows: 2, page: "\x00\x00\x00\x08\x00\x00\x00\x09" + lz4Literals, unpacked: 8}, "numbers: 7|-1"},
		"no values to unpack": {handmade{element: optional, codec: format.Snappy, rows: 2, page: "\x04\x00", unpacked: 2,
			version2: &format.DataPageHeaderV2{NumValues: 2, NumNulls: 2, NumRows: 2, DefinitionLevelsByteLength: 2}}, "numbers: |"},
		"no total of rows": {changed(twoIntegers, func(m *format.FileMetaData) { m.NumRows = 0 }), "numbers: 7|-1"},
		"size understated": {changed(twoIntegers, func(m *format.FileMetaData) { m.RowGroups[0].Columns[0].MetaData.TotalCompressedSize -= 5 }), "numbers: 7|-1"},
		"bare list":        {changed(twoIntegers, func(m *format.FileMetaData) { m.Schema[1].RepetitionType = thrift.New(format.Repeated) }), "lists: "},
		"old decimal":      {converted(deprecated.Decimal), "numbers: 0.07|-0.01"},
		"old unsigned":     {converted(deprecated.Uint32), "numbers: 7|4294967295"},
		"old date":         {converted(deprecated.Date), "dates: 1970-01-08|1969-12-31"},
	} {
		t.Run(name, func(t *testing.T) { expectCells(t, OpenParquet, c.file.bytes(), "x "+c.want) })
	}
}

func TestAKeyNeedsNoValue(t *testing.T) {
	content := changed(twoIntegers, func(m *format.FileMetaData) { m.KeyValueMetadata = []format.KeyValue{{Key: "key", Value: "v"}} }).bytes()
	const pair, lone = "\x03key\x18\x01v", "\x06longer"
	if !bytes.Contains(content, []byte(pair)) {
		t.Fatalf("no pair in %q", content)
	}
	expectCells(t, OpenParquet, bytes.Replace(content, []byte(pair), []byte(lone), 1), "x numbers: 7|-1")
}

func TestOnlyDamageIsCalledSo(t *testing.T) {
	packed := func(codec format.CompressionCodec, page string) []byte {
		return handmade{element: int32Element, codec: codec, rows: 2, page: page, unpacked: 8}.bytes()
	}
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{packed(format.LZO, "any"), "uses LZO compression"},
		{handmade{element: int32Element, encoding: 99, rows: 1, page: "any", unpacked: 3}.bytes(), "uses encoding number 99"},
		{[]byte("PARE\x00\x00\x00\x00PARE"), "is encrypted"},
		{changed(twoIntegers, func(m *format.FileMetaData) { m.EncryptionAlgorithm.Value = &format.AesGcmV1{} }).bytes(), "is encrypted"},
		{changed(twoIntegers, func(m *format.FileMetaData) { m.RowGroups[0].Columns[0].FilePath = "part" }).bytes(), "index of other files"},
		{changed(twoIntegers, func(m *format.FileMetaData) { m.NumRows = 3 }).bytes(), "damaged"},
		{handmade{element: int32Element, rows: 3, page: twoIntegers.page, unpacked: 8}.bytes(), "damaged"},
		{packed(format.Lz4Raw, "\xff\xff\xff"), "damaged"},
	} {
		if _, err := cells(t, OpenParquet, c.content, 1<<20); err == nil || !strings.Contains(err.Error(), c.want) || c.want != "damaged" && strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// encodedRows returns a file with every encoding, and its cells.
func encodedRows(n int, options ...parquet.WriterOption) (content []byte, want []string) {
	type inner struct {
		Paid *int32 `parquet:"paid,optional,dict"`
	}
	type row struct {
		Split  float64 `parquet:"split,split"`
		Delta  int64   `parquet:"delta,delta"`
		Prefix string  `parquet:"prefix,delta"`
		Length string  `parquet:"length"`
		Plain  string  `parquet:"plain,plain"`
		Open   bool    `parquet:"open"`
		Claim  *inner  `parquet:"claim,optional"`
	}
	rng, rows, texts := rand.New(rand.NewPCG(1, 2)), make([]row, n), make([][]string, 7)
	for i := range rows {
		word, paid := fmt.Sprint("claim ", rng.IntN(1000)), ""
		r := row{float64(rng.IntN(4000)) / 4, rng.Int64(), word, word, word, i > n/2 || rng.IntN(2) == 0, nil}
		if choice := rng.Int32N(5); choice == 1 {
			r.Claim = &inner{}
		} else if choice > 1 {
			r.Claim, paid = &inner{&choice}, fmt.Sprint(choice)
		}
		rows[i] = r
		for j, text := range []string{fmt.Sprint(r.Split), fmt.Sprint(r.Delta), word, word, word, fmt.Sprint(r.Open), paid} {
			texts[j] = append(texts[j], text)
		}
	}
	for j, name := range []string{"split numbers", "delta numbers", "prefix text", "length text", "plain text", "open true and false", "claim.paid numbers"} {
		want = append(want, name+": "+strings.Join(texts[j], "|"))
	}
	var file bytes.Buffer
	must(0, parquet.Write(&file, rows, options...))
	return file.Bytes(), want
}

func TestEveryCodecAndEncoding(t *testing.T) {
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Brotli, &parquet.Zstd, &parquet.Lz4Raw} {
		for _, version := range []int{1, 2} {
			content, want := encodedRows(700, parquet.Compression(codec), parquet.DataPageVersion(version), parquet.MaxRowsPerRowGroup(450), parquet.PageBufferSize(2000))
			expectCells(t, OpenParquet, content, want...)
		}
	}
}

func TestRepeatedStartsOfTextsCount(t *testing.T) {
	type row struct {
		Text string `parquet:"text,delta"`
	}
	var file bytes.Buffer
	must(0, parquet.Write(&file, slices.Repeat([]row{{strings.Repeat("x", 1000)}}, 2000)))
	if _, err := cells(t, OpenParquet, file.Bytes(), 1<<20); !errors.Is(err, ErrTooLarge) || file.Len() > 1<<18 {
		t.Errorf("got %v from %d bytes", err, file.Len())
	}
}

// checkDamageIsCheap writes a huge count over each place in turn.
func checkDamageIsCheap(t *testing.T, open opener, content []byte, count string, step int) {
	var before, after runtime.MemStats
	for i := 0; i < len(content); i += step {
		spoilt := bytes.Clone(content)
		copy(spoilt[i:], count)
		runtime.ReadMemStats(&before)
		_, err := cells(t, open, spoilt, 1<<24)
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 100<<20 {
			t.Fatalf("damage at byte %d cost %d MiB: %v", i, (after.TotalAlloc-before.TotalAlloc)>>20, err)
		}
	}
}

func TestDamagedParquetIsCheap(t *testing.T) {
	content, _ := encodedRows(5)
	checkDamageIsCheap(t, OpenParquet, content, "\xfc\xff\xff\xff\x07", 1)
}

// FuzzPage changes a page inside a sound file, where a checksum or a size would mostly refuse the change.
func FuzzPage(f *testing.F) {
	f.Add([]byte(twoIntegers.page), uint8(format.Int32), uint8(format.Plain), uint8(format.Uncompressed), uint8(2), false)
	f.Add([]byte(lz4Literals), uint8(format.Int32), uint8(format.Plain), uint8(format.Lz4), uint8(2), false)
	f.Add([]byte("\x02\x00\x00\x00\x02\x01\x80\x01\x04\x01\x00\x80\x01\x04\x01\x02a"), uint8(format.ByteArray), uint8(format.DeltaByteArray), uint8(0), uint8(1), true)
	f.Fuzz(func(t *testing.T, page []byte, physical, encoding, codec, rows uint8, optional bool) {
		element := format.SchemaElement{Type: thrift.New(format.Type(physical % 8)), TypeLength: thrift.New[int32](3)}
		if optional {
			element.RepetitionType = thrift.New(format.Optional)
		}
		file := handmade{element: element, codec: format.CompressionCodec(codec % 8), encoding: format.Encoding(encoding % 10), rows: int32(rows), page: string(page), unpacked: 4 * int(rows)}
		if got, err := cells(t, OpenParquet, file.bytes(), 1<<20); err == nil && strings.Count(got[0], "|") < int(rows)-1 {
			t.Errorf("got %q for %d rows", got, rows)
		}
	})
}
