package table

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/columnar"
)

// ReadFolder reads the Parquet files in and below a folder as one table. Folders
// named key=value give it further columns, which only the options can choose.
func ReadFolder(ctx context.Context, files fs.FS, opts Options) (*Frame, error) {
	opts.Limits = opts.Limits.orDefaults()
	if opts.Sheet != "" {
		return nil, errNoWorkbook
	}
	frame, err := readParts(ctx, files, opts)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return frame, err
}

func readParts(ctx context.Context, files fs.FS, opts Options) (*Frame, error) {
	folder, err := columnar.OpenFolder(ctx, files, opts.Limits.unpackedBytes())
	if err != nil {
		return nil, err
	}
	frame, err := readTyped(ctx, folder, opts)
	if err != nil {
		return nil, err
	}
	parts, list := folder.Parts(), sha256.New()
	for _, name := range parts {
		file, err := files.Open(name)
		if err != nil {
			return nil, err
		}
		sum, err := Checksum(ctx, file)
		if err != nil {
			return nil, err
		}
		_, _ = fmt.Fprintf(list, "%s  %s\x00", sum, name) // a hash takes any bytes
	}
	frame.Checksum = hex.EncodeToString(list.Sum(nil))
	frame.Notes = append(frame.Notes, message.New("read the folder's %s as one table", message.Plural(len(parts), "Parquet file")))
	return frame, nil
}

// Checksum returns what Frame.Checksum would be for a file, which it closes.
func Checksum(ctx context.Context, file io.ReadCloser) (string, error) {
	defer func() { _ = file.Close() }() // it was only read
	hash := sha256.New()
	_, err := io.Copy(hash, cancellable{ctx, file})
	return hex.EncodeToString(hash.Sum(nil)), err
}
