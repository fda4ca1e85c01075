package guess

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// longestLabel is in bytes; a longer cell is a sentence.
const longestLabel = 40

// A statistic is what a summary row says of the rows above it.
type statistic struct {
	words string                  // its labels in lower case, between commas
	of    func([]float64) float64 // nil if the label does not say enough to compute it
}

var total = &statistic{"total,totals,totaal,totale,totalt,totaux,totales,subtotal,sub-total,sub total,sous-total,sum,summe,suma,somme,summa,somma,soma," +
	"gesamt,gesamtsumme,gesamtergebnis,insgesamt,ergebnis,zwischensumme,razem,ukupno,celkem,összesen,yhteensä,итого,всего,合計,合计,总计", floats.Sum}

var statistics = []*statistic{
	total,
	{"mean,average,avg,mittelwert,durchschnitt,moyenne,media,média,promedio,gemiddelde", func(v []float64) float64 { return stat.Mean(v, nil) }},
	{"sd,std,stdev,stddev,std dev,st dev,std deviation,standard deviation,standardabweichung,stabw,écart-type,écart type,ecart-type",
		func(v []float64) float64 { return stat.StdDev(v, nil) }},
	{"variance,varianz", func(v []float64) float64 { return stat.Variance(v, nil) }},
	{"median,médiane,mediana", func(v []float64) float64 {
		v = slices.Sorted(slices.Values(v))
		return (v[(len(v)-1)/2] + v[len(v)/2]) / 2
	}},
	{"min,minimum,smallest", floats.Min},
	{"max,maximum,largest", floats.Max},
	{"count,anzahl,nombre", func(v []float64) float64 { return float64(len(v)) }},
	{"skewness,skew,kurtosis,percentile,quantile,quartile,coefficient of variation,standard error,std error,correlation,checksum", nil},
}

// A Label is a cell that names a statistic, as "Total" does, or has its name at one
// end, as "Total loss" and "Motor total" do. That alone does not make its row a summary.
type Label struct {
	text      string
	statistic *statistic // nil for a row of formulas that has no label
	bare      bool       // it is the name and no more
	rows      int
}

func (l *Label) kind() string {
	if l.statistic == total {
		return "total"
	}
	return "summary"
}

// edge hashes the first or last letters of a word, in either case.
func edge(letters []byte) int {
	return (int(letters[0]&0x1f)<<5 | int(letters[1]&0x1f)) ^ int(letters[len(letters)-1]&0x1f)<<10
}

// edgeBytes are hashed, or the whole word if it is shorter.
const edgeBytes = 3

var statisticByWord, labelEdges = func() (map[string]*statistic, *[math.MaxInt16 + 1]bool) {
	byWord, edges := map[string]*statistic{}, new([math.MaxInt16 + 1]bool)
	mark := func(word string) {
		edges[edge([]byte(word[:min(len(word), edgeBytes)]))], edges[edge([]byte(word[max(len(word)-edgeBytes, 0):]))] = true, true
	}
	for _, word := range []string{"grand", "st.", "sd:"} {
		mark(word)
	}
	for _, s := range statistics {
		for word := range strings.SplitSeq(s.words, ",") {
			byWord[word] = s
			mark(word)
			mark(strings.ToUpper(word))
			mark(strings.ToUpper(string([]rune(word)[:1])) + string([]rune(word)[1:]))
		}
	}
	return byWord, edges
}()

// MayBeLabel is a quick test that nearly every cell of a file fails.
func MayBeLabel(cell []byte) bool {
	n := len(cell)
	if n < 2 || n > longestLabel || cell[0] < 'A' && cell[n-1] < 'A' {
		return false
	}
	if n > edgeBytes && cell[n-1] == ':' {
		n--
	}
	return labelEdges[edge(cell[:min(n, edgeBytes)])] || labelEdges[edge(cell[max(n-edgeBytes, 0):n])]
}

// ParseLabel returns nil for a cell that names no statistic.
func ParseLabel(text string) *Label {
	words := strings.Fields(strings.NewReplacer(".", " ", ":", " ", "_", " ").Replace(strings.ToLower(text)))
	if len(words) > 1 && (words[0] == "grand" || words[0] == "overall") {
		words = words[1:]
	}
	if len(words) == 2 && slices.Contains([]string{"général", "general", "generale", "geral"}, words[1]) {
		words = words[:1]
	}
	if len(words) == 0 {
		return nil
	}
	for i, name := range []string{strings.Join(words, " "), words[0], words[len(words)-1]} {
		if s := statisticByWord[name]; s != nil {
			return &Label{text: text, statistic: s, bare: i == 0}
		}
	}
	return nil
}
