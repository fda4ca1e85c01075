// Package calendar reads a column of dates as people write them.
package calendar

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// An Order is that of the day, the month and the year in a date such as 01/02/03.
type Order int

// The orders.
const (
	AnyOrder Order = iota
	DMY
	MDY
	YMD
)

// Orders has the word for each Order.
var Orders = [...]string{"auto", "dmy", "mdy", "ymd"}

// Other years are mistyped, or stand for an unknown date, as 9999 does.
const firstYear, lastYear = 1600, 2199

// A date is invalid if it is zero. Its year is below 100 if it was written with two digits.
type date struct{ year, month, day int }

// A cell is what a text may mean.
type cell struct {
	in       [len(Orders)]date
	yearLast bool // by custom, as in 31.12.20 and 31-Dec-20, though an order that is given overrules that
}

var (
	clock = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(?i)\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*([a-z]{1,4})?\s*([+-]\d\d?(:?\d\d)?)?( [a-z]{3,4})?$`)
	})
	token   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[0-9]+|[^0-9\s\pZ,./'’_年月日-]+`) })
	decimal = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(\d{4}|\d{6}|\d{8})\.0$|^(\d{5})(\.\d+)?$`) })
)

// WithoutClock cuts a time of day and its zone off a date.
func WithoutClock(text []byte) []byte {
	colon := bytes.IndexByte(text, ':')
	if colon < 0 {
		return text
	}
	start := len(bytes.TrimRight(text[:colon], "0123456789"))
	if colon-start > 2 { // as SAS writes it: 31DEC2020:23:59:00
		start = colon + 1
	}
	if day := bytes.TrimRight(text[:start], " T,:_"); len(day) > 0 && clock().Match(text[start:]) {
		return day
	}
	return text
}

// parse takes a number of five digits for the days since the epoch, unless that is zero.
func parse(text string, epoch time.Time) cell {
	if number := decimal().FindStringSubmatch(text); number != nil && number[1] != "" {
		text = number[1] // a column with gaps turns whole numbers into floats
	} else if number != nil && !epoch.IsZero() {
		days, _ := strconv.Atoi(number[2]) // it is five digits
		text = epoch.AddDate(0, 0, days).Format(time.DateOnly)
	}
	shape, f := fields(text)
	switch shape {
	case "Y":
		return always(newDate(f[0], "1", "1"))
	case "N":
		if n := f[0]; len(n) == len("200601") || len(n) == len("20060102") {
			return always(newDate(n[:4], n[4:6], (n + "01")[6:8]))
		}
	case "Yn":
		if len(f[1]) == 2 || !strings.ContainsAny(text, ".,") { // 2020.1 may be October, or a tenth of the year
			return always(newDate(f[0], f[1], "1"))
		}
	case "YM", "Ymn", "YQ":
		return always(newDate(f[0], f[len(f)-1], "1"))
	case "nY", "MY", "QY":
		return always(newDate(f[1], f[0], "1"))
	case "Mn", "Qn":
		if shape == "Qn" || strings.Contains(text, "-") { // Excel's Dec-20; Dec 20 is a day
			return always(newDate(f[1], f[0], "1"))
		}
	case "Ynn", "YMn":
		return always(newDate(f[0], f[1], f[2]))
	case "MnY", "Mnn":
		return always(newDate(f[2], f[0], f[1]))
	case "nMY":
		return always(newDate(f[2], f[1], f[0]))
	case "nMn":
		last := newDate(f[2], f[1], f[0])
		return cell{[...]date{DMY: last, MDY: last, YMD: newDate(f[0], f[1], f[2])}, true}
	case "nnY", "nnn":
		return cell{[...]date{DMY: newDate(f[2], f[1], f[0]), MDY: newDate(f[2], f[0], f[1]), YMD: newDate(f[0], f[1], f[2])}, strings.Contains(text, ".")}
	}
	return cell{}
}

func always(d date) cell { return cell{in: [...]date{DMY: d, MDY: d, YMD: d}} }

// fields cuts a text into numbers. The shape has a letter for each: n for one or two digits, Y for
// four, N for others, M for a month's name and Q for a quarter, which gives its first month.
// The m of 2020M12 is a field too, and any other word is a question mark.
func fields(text string) (shape string, values []string) {
	if strings.HasPrefix(text, "-") {
		return "?", nil
	}
	words := token().FindAllString(strings.ToLower(text), -1)
	for i := 0; i < len(words); i++ {
		word, kind := words[i], "?"
		switch isNumber := word[0] >= '0' && word[0] <= '9'; {
		case i+1 < len(words) && (word == "q" && isQuarter(words[i+1]) || words[i+1] == "q" && isQuarter(word)):
			quarter := min(word, words[i+1])[0] - '1'
			word, kind = strconv.Itoa(3*int(quarter)+1), "Q"
			i++
		case isNumber && len(word) <= 2:
			kind = "n"
		case isNumber && len(word) == 4:
			kind = "Y"
		case isNumber:
			kind = "N"
		case word == "m":
			kind = "m"
		case monthOf(word) > 0:
			word, kind = strconv.Itoa(monthOf(word)), "M"
		case slices.Contains([]string{"st", "nd", "rd", "th", "of", "de"}, word), i == 0 && abbreviates(word, weekdays):
			continue
		}
		shape, values = shape+kind, append(values, word)
	}
	return shape, values
}

func isQuarter(word string) bool { return len(word) == 1 && word >= "1" && word <= "4" }

const weekdays = "monday tuesday wednesday thursday friday saturday sunday"

// months are in English, German, French, Spanish and Dutch.
var months = [...]string{
	"january januar janvier enero januari", "february februar février febrero februari", "march märz mrz mars marzo maart mrt",
	"april avril abril", "may mai mayo mei", "june juni juin junio", "july juli juillet julio", "august août agosto augustus",
	"september septembre septiembre", "october oktober octobre octubre", "november novembre noviembre", "december dezember décembre diciembre",
}

// monthOf returns 0 unless the word names just one month.
func monthOf(word string) (month int) {
	for i, names := range months {
		if !abbreviates(word, names) {
			continue
		}
		if month != 0 {
			return 0
		}
		month = i + 1
	}
	return month
}

func abbreviates(word, names string) bool {
	return len([]rune(word)) >= len("jan") && strings.Contains(" "+names, " "+word)
}

func newDate(year, month, day string) date {
	var d date
	d.year, _ = strconv.Atoi(year) // all three are a few digits
	d.month, _ = strconv.Atoi(month)
	d.day, _ = strconv.Atoi(day)
	t := d.time()
	if len(year) != 2 && (d.year < firstYear || d.year > lastYear) || int(t.Month()) != d.month || t.Day() != d.day {
		return date{}
	}
	return d
}

// pivot is the first year of two digits that lies in the 1900s.
const pivot = 50

func (d date) time() time.Time {
	year := d.year
	if year < pivot {
		year += 2000
	} else if year < 100 {
		year += 1900
	}
	return time.Date(year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
}
