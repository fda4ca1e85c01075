package batch

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/fitcop/fitcop/internal/output/report"
)

// PictureFile returns a picture in the format of its name's extension, signed as fitcop's.
func PictureFile(name string, image []byte) File {
	// The signature goes just before the end, where it moves nothing that the format points to.
	mark, end := pngText("Comment", report.Signature), "\x00\x00\x00\x00IEND"
	switch filepath.Ext(name) {
	case ".svg":
		mark, end = []byte("<!-- "+report.Signature+" -->\n"), "</svg>"
	case ".pdf":
		mark, end = []byte("% "+report.Signature+"\n"), "startxref"
	}
	return File{name, func(w io.Writer) error {
		signed := image
		if at := bytes.LastIndex(image, []byte(end)); at >= 0 {
			signed = slices.Concat(image[:at], mark, image[at:])
		}
		_, err := w.Write(signed)
		return err
	}}
}

// pngText returns a tEXt chunk: its length, type, content and checksum.
func pngText(keyword, text string) []byte {
	content := keyword + "\x00" + text
	body := []byte("tEXt" + content)
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(content))), body, binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body)))
}

var resultsOpening = regexp.MustCompile(`^\{("group":".*",)?"schema":\d+,"`)

// wrote says whether fitcop wrote the file of that name, to judge by its content.
func (f Folder) wrote(name string) bool { return isOurs(name, f.read(name)) }

func isOurs(name string, text []byte) bool {
	switch name {
	case ResultsFile:
		return resultsOpening.Match(text)
	case ReportFile:
		return bytes.Contains(text, []byte("<dt>Command</dt><dd><code>fitcop"))
	}
	return bytes.Contains(text, []byte(report.Signature))
}

// read returns nothing for what is not a regular file: a link is the user's, and a pipe would block.
func (f Folder) read(name string) []byte {
	path := filepath.Join(f.Dir, name)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	text, _ := os.ReadFile(path) // what cannot be read is not known to be ours
	return text
}
