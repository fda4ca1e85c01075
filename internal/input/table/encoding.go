package table

import (
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const byteOrderMark = "\ufeff"

// findEncoding returns nil for UTF-8 and for unmarked 8-bit text, which toUTF8
// decodes cell by cell, as its first accent may come on the last line.
func findEncoding(name, start string) (encoding.Encoding, error) {
	switch {
	case strings.HasPrefix(start, byteOrderMark):
		return nil, nil
	case strings.HasPrefix(start, "\xff\xfe\x00\x00"), strings.HasPrefix(start, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case strings.HasPrefix(start, "\xff\xfe"), strings.HasPrefix(start, "\xfe\xff"):
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM), nil
	case name != "":
		named, err := htmlindex.Get(name)
		if err != nil {
			return nil, message.New("no encoding %q: %v takes names such as utf-8, utf-16le and windows-1250", name, message.Encoding)
		}
		return named, nil
	}
	var zeros [2]int
	for i := range len(start) {
		if start[i] == 0 {
			zeros[i%2]++
		}
	}
	// In UTF-16, digits and Latin letters have a zero in every second byte. Ask for
	// half of those, and allow the other bytes a few, as some characters have them.
	many := len(start) / 4
	few := many / 8
	switch {
	case zeros[1] > many && zeros[0] <= few:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), nil
	case zeros[0] > many && zeros[1] <= few:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), nil
	}
	return nil, nil
}

func decoded(r io.Reader, name, start string) (text io.Reader, changed bool, err error) {
	found, err := findEncoding(name, start)
	if found == nil {
		return r, false, err
	}
	return found.NewDecoder().Reader(r), true, nil
}

func looksBinary(start string) bool {
	controls := lists.Count([]byte(start), func(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != 0x1a && b != 0x1b })
	return strings.Contains(start, "\x00") || controls > 2+len(start)/20
}

// toUTF8 reads what is not UTF-8 as Windows-1252.
func toUTF8(cell []byte) string {
	if utf8.Valid(cell) {
		return string(cell)
	}
	return string(lists.Map(cell, charmap.Windows1252.DecodeByte))
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f' || r == 0x1a
}

func trim(cell []byte) []byte {
	if n := len(cell); n == 0 || cell[0]-'!' < 94 && cell[n-1]-'!' < 94 { // printable ASCII at both ends
		return cell
	}
	return bytes.TrimFunc(cell, isPadding)
}

// cellText is a cell as a name: UTF-8, on one line, with single spaces.
func cellText(cell []byte) string {
	return strings.Join(strings.FieldsFunc(toUTF8(cell), isPadding), " ")
}
