package table

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	zipMagic      = "PK\x03\x04"
	emptyZipMagic = "PK\x05\x06"
	encryptedBit  = 1 // of an entry's flags
)

// readZip reads a workbook, or the one table of an archive.
func readZip(ctx context.Context, outer input, file *io.SectionReader, opts Options) (*Frame, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under the entries' names
		return nil, damaged("workbook or zip archive", err)
	}
	if slices.ContainsFunc(archive.File, func(entry *zip.File) bool { return strings.HasSuffix(entryPath(entry), "workbook.xml") }) {
		return guarded("workbook", func() (*Frame, error) { return readWorkbook(ctx, file, opts) })
	}
	for _, format := range zippedFormats {
		if slices.ContainsFunc(archive.File, func(entry *zip.File) bool { return entryPath(entry) == format.entry }) {
			return nil, format.refusal()
		}
	}
	entry, documents, err := chooseEntry(archive.File)
	if err != nil {
		return nil, err
	}
	frame, err := readEntry(ctx, outer, entry, opts)
	if err != nil {
		return nil, fmt.Errorf("%s in the zip archive: %w", message.Printable(entry.Name), err)
	}
	if documents != nil {
		frame.Notes = append(frame.Notes, message.New("read %s in the zip archive, and passed over %s", message.Printable(entry.Name), message.Listed(entryNames(documents))))
	}
	return frame, nil
}

// entryPath is in lower case, and has slashes where some Windows programs write backslashes.
func entryPath(entry *zip.File) string {
	return strings.ToLower(strings.ReplaceAll(entry.Name, `\`, "/"))
}

func entryNames(entries []*zip.File) []string {
	return lists.Map(entries, func(entry *zip.File) string { return entry.Name })
}

// chooseEntry finds the one file that is neither a file manager's litter nor a document about the data.
func chooseEntry(entries []*zip.File) (table *zip.File, documents []*zip.File, err error) {
	var tables []*zip.File
	for _, entry := range entries {
		name := entryPath(entry)
		base := path.Base(name)
		switch extension := path.Ext(base); {
		case strings.HasSuffix(name, "/"), strings.Contains("/"+name, "/__macosx/"), strings.HasPrefix(base, "._"), strings.HasPrefix(base, "~$"),
			extension == ".crc", slices.Contains(strings.Fields(".ds_store thumbs.db desktop.ini _success"), base):
		case slices.Contains(strings.Fields(".md .pdf .doc .docx .rtf"), extension),
			(extension == "" || extension == ".txt") && slices.Contains(strings.Fields("readme read_me license licence"), strings.TrimSuffix(base, extension)):
			documents = append(documents, entry)
		default:
			tables = append(tables, entry)
		}
	}
	switch {
	case len(tables) == 1:
		return tables[0], documents, nil
	case len(tables) > 1:
		return nil, nil, fmt.Errorf("the zip archive holds %d files that may be tables (%s): unpack it, and name one, or the folder if they are Parquet parts",
			len(tables), message.Listed(entryNames(tables)))
	case documents != nil:
		return nil, nil, fmt.Errorf("no data: the zip archive holds only %s", message.Listed(entryNames(documents)))
	}
	return nil, nil, errors.New("no data: the zip archive holds no files")
}

// readEntry trusts the stated size, as archive/zip fails on an entry that exceeds it.
func readEntry(ctx context.Context, outer input, entry *zip.File, opts Options) (*Frame, error) {
	switch {
	case entry.Flags&encryptedBit != 0:
		return nil, errors.New("it is encrypted: unpack it with its password")
	case entry.Method != zip.Store && entry.Method != zip.Deflate:
		return nil, fmt.Errorf("it is packed by method %d, and fitcop reads only Deflate: unpack it", entry.Method)
	case entry.UncompressedSize64 > uint64(opts.Limits.unpackedBytes()):
		return nil, opts.Limits.tooLarge()
	}
	open := func() (io.Reader, error) {
		content, err := entry.Open() // it holds nothing that must be closed
		if err != nil {
			return nil, damaged("zip archive", err)
		}
		return cancellable{ctx, unzipped{content}}, nil
	}
	content, err := open()
	if err != nil {
		return nil, err
	}
	return readInner(ctx, outer, content, open, opts)
}

type unzipped struct{ r io.Reader }

func (u unzipped) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged("zip archive", err)
	}
	return n, err
}
