package xlsx

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// readStyles finds the styles whose number format shows a date or a time.
func (b *Book) readStyles(part string) error {
	custom := map[int]bool{}
	var formats []int
	err := b.eachTag(part, func(s *scanner, tag xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(tag, "numFmtId")) // without one, the format is 0, General
		switch s.parent() + "/" + tag.Name.Local {
		case "numFmts/numFmt":
			custom[id] = isDateFormat(attribute(tag, "formatCode"))
		case "cellXfs/xf":
			formats = append(formats, id)
		}
		return nil
	})
	for _, id := range formats {
		isDate, isCustom := custom[id]
		b.isDate = append(b.isDate, isDate || !isCustom && isBuiltInDate(id))
	}
	return err
}

// isBuiltInDate knows the formats that a workbook need not spell out: Western
// dates and times, East Asian ones in two ranges, minutes, and Thai ones.
func isBuiltInDate(id int) bool {
	return id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58 || id >= 45 && id <= 47 || id >= 71 && id <= 81
}

// decoration matches the parts of a format that say nothing of its kind: quoted,
// escaped and padding characters, colours and locales, and the words for General.
var decoration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|standaa?rd|estándar|geral`)
})

// timeCodes matches the two codes of a time that look like others: [h], and the zeros of ss.00.
var timeCodes = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\[(h+|m+|s+)\](\.0+)?|s[.,]0+`) })

// isDateFormat says whether a number format has a part of a date or a time and no
// place for a digit. Workbooks store these codes in English, whatever the locale;
// e, b and a are the era's year, the Buddhist year and the Japanese weekday.
func isDateFormat(code string) bool {
	code = decoration().ReplaceAllString(timeCodes().ReplaceAllString(strings.ToLower(code), "s"), "")
	positive, _, _ := strings.Cut(code, ";")
	return strings.ContainsAny(positive, "ymdhseba") && !strings.ContainsAny(positive, "0#?")
}

const (
	lastDay      = 2_958_465 // 31 December 9999
	falseLeapDay = 60        // 29 February 1900, which only Excel's calendar has
	daysTo1904   = 1462
	dayMillis    = 24 * 60 * 60 * 1000
)

// Epoch returns the day from which the workbook's serial numbers count, for dates from March 1900 on.
func (b *Book) Epoch() time.Time {
	if b.from1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// appendDate writes a day number as 2006-01-02, with the time if it has one.
// It reports false for a number that Excel cannot show as a date either.
func (b *Book) appendDate(text, number []byte) ([]byte, bool) {
	days, err := strconv.ParseFloat(string(number), 64)
	if b.from1904 {
		days += daysTo1904
	}
	if err != nil || !(days >= 0 && days < lastDay+1) {
		return text, false
	}
	millis := int64(math.Round(days * dayMillis))
	day, clock := int(millis/dayMillis), time.UnixMilli(millis%dayMillis).UTC()
	switch {
	case day == falseLeapDay:
		text = append(text, "1900-02-29"...)
	case day < falseLeapDay:
		day++
		fallthrough
	default:
		text = time.Date(1899, time.December, 30+day, 0, 0, 0, 0, time.UTC).AppendFormat(text, time.DateOnly)
	}
	if millis%dayMillis != 0 {
		text = clock.AppendFormat(text, " 15:04:05.999")
	}
	return text, true
}
