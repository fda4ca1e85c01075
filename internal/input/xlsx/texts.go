package xlsx

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"sync"
)

// sharedTexts are the texts that cells refer to by number.
type sharedTexts struct {
	all  []byte
	ends []int
}

func (b *Book) readTexts(part string) error {
	return b.eachTag(part, func(s *scanner, tag xml.StartElement) (err error) {
		if tag.Name.Local == "si" {
			b.texts.all, err = s.appendRichText(b.texts.all)
			b.texts.ends = append(b.texts.ends, len(b.texts.all))
		}
		return err
	})
}

func (t *sharedTexts) at(number []byte) ([]byte, error) {
	i, err := strconv.Atoi(string(bytes.TrimSpace(number)))
	if err != nil || i < 0 || i >= len(t.ends) {
		return nil, fmt.Errorf("no shared text %.20q", number)
	}
	start := 0
	if i > 0 {
		start = t.ends[i-1]
	}
	return t.all[start:t.ends[i]:t.ends[i]], nil
}

// appendRichText joins the runs of the element that was just opened, without the
// pronunciation that Japanese Excel stores beside them.
func (s *scanner) appendRichText(text []byte) ([]byte, error) {
	for depth, start := s.depth(), len(text); ; {
		tag, found, err := s.nextTag(depth)
		if !found {
			return append(text[:start], unescape(text[start:])...), err
		}
		if tag.Name.Local == "t" && s.parent() != "rPh" {
			if text, err = s.appendContent(text); err != nil {
				return nil, err
			}
		}
		if len(text)-start > s.longest {
			return nil, ErrLongText
		}
	}
}

// escape matches a character that XML cannot hold, such as _x000D_.
var escape = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`) })

func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escape().ReplaceAllFunc(text, func(match []byte) []byte {
		code, _ := strconv.ParseUint(string(match[2:6]), 16, 16) // the pattern has checked it
		return []byte(string(rune(code)))
	})
}
