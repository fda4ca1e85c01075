package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A number is a cell as read with a decimal point and with a decimal comma.
// A reading that the cell does not allow is NaN.
type number struct {
	point, comma float64
	percent      bool
	currency     string
}

// currencyWords are the currencies that are written with letters; of two that overlap, the longer is first.
var currencyWords = strings.Fields("US$ AU$ CA$ NZ$ HK$ R$ A$ C$ S$ EUR USD GBP CHF JPY CAD AUD NZD SEK NOK DKK PLN CZK HUF BRL INR CNY ZAR MXN kr. kr Fr. zł Kč")

func (n number) ambiguous() bool { return n.point < n.comma || n.point > n.comma }

func (n number) with(mark byte) float64 {
	if mark == ',' {
		return n.comma
	}
	return n.point
}

// mark returns the only decimal mark that the cell allows, or 0.
func (n number) mark() byte {
	switch {
	case math.IsNaN(n.comma):
		return '.'
	case math.IsNaN(n.point):
		return ','
	}
	return 0
}

func isNumber(cell []byte) bool {
	if _, _, ok := parsePlain(cell); ok {
		return true
	}
	_, ok := parseNumber(cell)
	return ok
}

// parseNumber reads a number as people and spreadsheets write it.
func parseNumber(cell []byte) (n number, ok bool) {
	if !slices.ContainsFunc(cell, isDigit) && !bytes.ContainsRune(cell, '-') {
		return n, false
	}
	body, negative, ok := n.stripSymbols(toUTF8(cell))
	if !ok {
		return n, false
	}
	if body == "" { // Excel's accounting format shows zero as "$ -"
		return n, negative && n.currency != ""
	}
	n.point, n.comma = readDigits(body, '.', n.percent), readDigits(body, ',', n.percent)
	if negative {
		n.point, n.comma = -n.point, -n.comma
	}
	return n, !math.IsNaN(n.point) || !math.IsNaN(n.comma)
}

// stripSymbols strips the sign, brackets, currency and per cent sign, each at most once.
func (n *number) stripSymbols(text string) (body string, negative, ok bool) {
	signs := 0
	for {
		text = strings.TrimFunc(text, isPadding)
		if text == "" || isDigit(text[0]) && isDigit(text[len(text)-1]) {
			return text, negative, signs <= 1
		}
		first, size := utf8.DecodeRuneInString(text)
		switch {
		case first == '(' && strings.HasSuffix(text, ")"):
			text, negative, signs = text[1:len(text)-1], true, signs+1
		case first == '-' || first == '−' || first == '–':
			text, negative, signs = text[size:], true, signs+1
		case first == '+':
			text, signs = text[1:], signs+1
		case first == '\'': // typed to keep a number as text
			text = text[1:]
		case strings.HasSuffix(text, "-"):
			text, negative, signs = text[:len(text)-1], true, signs+1
		case strings.HasSuffix(text, "%") && !n.percent:
			text, n.percent = text[:len(text)-1], true
		default:
			rest, currency := cutCurrency(text)
			if currency == "" || n.currency != "" {
				return text, negative, signs <= 1
			}
			text, n.currency = rest, currency
		}
	}
}

func cutCurrency(text string) (rest, currency string) {
	for _, word := range currencyWords {
		if rest, ok := strings.CutSuffix(text, word); ok {
			return rest, word
		}
		// USD1234 is more likely a reference than an amount.
		if rest, ok := strings.CutPrefix(text, word); ok && rest != "" && (!isDigit(rest[0]) || strings.HasSuffix(word, "$")) {
			return rest, word
		}
	}
	if r, size := utf8.DecodeRuneInString(text); unicode.Is(unicode.Sc, r) {
		return text[size:], text[:size]
	}
	if r, size := utf8.DecodeLastRuneInString(text); unicode.Is(unicode.Sc, r) {
		return text[:len(text)-size], text[len(text)-size:]
	}
	return text, ""
}

// readDigits reads an unsigned number with the given decimal mark, or returns NaN.
func readDigits(body string, mark byte, percent bool) float64 {
	exponent := 0
	if i := strings.IndexAny(body, "eE"); i >= 0 {
		power, err := strconv.ParseInt(body[i+1:], 10, 16)
		if err != nil {
			return math.NaN()
		}
		body, exponent = body[:i], int(power)
	}
	whole, fraction, marked := strings.Cut(body, string(rune(mark)))
	var space [48]byte
	plain, ok := ungroup(space[:0], whole)
	if !ok || marked && fraction == "" && mark == ',' || strings.ContainsFunc(fraction, isNotDigit) {
		return math.NaN()
	}
	plain = append(append(plain, '.'), fraction...)
	if percent {
		exponent -= 2
	}
	if exponent != 0 {
		plain = strconv.AppendInt(append(plain, 'e'), int64(exponent), 10)
	}
	if value, _, ok := parsePlain(plain); ok {
		return value
	}
	return math.NaN()
}

func isNotDigit(r rune) bool { return r < '0' || r > '9' }

// ungroup appends the digits of a whole number whose thousands may be marked.
func ungroup(digits []byte, whole string) ([]byte, bool) {
	var separator rune
	run := 0
	for _, r := range whole {
		switch {
		case !isNotDigit(r):
			digits, run = append(digits, byte(r)), run+1
		case separator == 0 && run >= 1 && run <= 3 && whole[0] != '0' && strings.ContainsRune(".,'’ \u00a0\u202f\u2009", r),
			separator != 0 && r == separator && (run == 3 || run == 2 && r == ','): // India groups as 12,34,567
			separator, run = r, 0
		default:
			return nil, false
		}
	}
	return digits, separator == 0 || run == 3
}

// missing recognises the cells that stand for no value.
type missing struct {
	words   []string
	numbers []float64 // so that "-99" in Options.NA also covers -99.0
}

func newMissing(extra []string) *missing {
	m := &missing{words: []string{"", "NA", "NaN", "#N/A", "N/A", "NULL", ".", "<NA>", `\N`, "#NV"}}
	for _, word := range extra {
		word = strings.TrimSpace(word)
		m.words = append(m.words, word)
		if value, _, ok := parsePlain([]byte(word)); ok {
			m.numbers = append(m.numbers, value)
		}
	}
	return m
}

func (m *missing) matches(cell []byte) bool {
	text := toUTF8(cell)
	return slices.ContainsFunc(m.words, func(word string) bool { return len(word) == len(text) && strings.EqualFold(word, text) })
}

func parseFlag(cell []byte) (value float64, ok bool) {
	if len(cell) == 1 && (cell[0] == '0' || cell[0] == '1') {
		return float64(cell[0] - '0'), true
	}
	switch strings.ToLower(string(cell)) {
	case "true", "t", "yes", "y", "wahr", "vrai":
		return 1, true
	case "false", "f", "no", "n", "falsch", "faux":
		return 0, true
	}
	n, ok := parseNumber(cell)
	value = n.with(n.mark())
	return value, ok && (value == 0 || value == 1)
}
