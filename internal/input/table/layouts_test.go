package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A grid is a sheet as a person lays it out. Its cells are strings, amounts, days and formulas.
type grid struct {
	rng    *rand.Rand
	rows   [][]any
	merges [][4]int // top, left, bottom, right, from 0
	left   int
}

type (
	day     int
	formula struct {
		text  string
		value float64
	}
)

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func (g *grid) maybe() bool { return g.rng.IntN(2) == 0 }

func (g *grid) add(cells ...any) { g.rows = append(g.rows, append(make([]any, g.left), cells...)) }

func (g *grid) merge(up, left, right int) {
	last := len(g.rows) - 1
	g.merges = append(g.merges, [4]int{last - up, g.left + left, last, g.left + right})
}

func address(row, column int) string { return must(excelize.CoordinatesToCellName(column+1, row+1)) }

var coverNames = []string{"Motor Paid", "Motor ALAE", "Fire Paid", "Fire ALAE"}

const claimsPerGroup = 12

func someClaims(rng *rand.Rand) [][]float64 {
	columns, unit := make([][]float64, len(coverNames)), pick(rng, 1.0, 100)
	for j := range columns {
		for range 2 * claimsPerGroup {
			columns[j] = append(columns[j], math.Round(unit*math.Exp(7+1.5*rng.NormFloat64()))/unit)
		}
	}
	return columns
}

func (g *grid) addTitles(width int) {
	for range g.rng.IntN(3) {
		g.add()
	}
	for _, title := range [][]any{{"Large claims, 2019 to 2023"}, {"Valued at:", day(45291)}, {"Threshold", 500.0}, {"# draft"}, {}} {
		if g.maybe() {
			if g.add(title...); len(title) == 1 && g.maybe() {
				g.merge(0, 0, width-1)
			}
		}
	}
}

func (g *grid) addNotes() {
	for _, note := range [][]any{{}, {"Source: claims system"}, {nil, nil, "* provisional"}, {"Total incurred is gross of reinsurance"}} {
		if g.maybe() {
			g.add(note...)
		}
	}
}

func (g *grid) addSummary(label string, columns [][]float64, of func([]float64) float64, function string, top int) {
	cells := []any{label, nil, nil}
	if g.maybe() {
		cells = []any{nil, nil, label}
	}
	for j, column := range columns {
		value := math.Round(100*of(column)) / 100
		if cells = append(cells, value); function != "" {
			cells[3+j] = formula{fmt.Sprintf("%s(%s:%s)", function, address(top, g.left+3+j), address(len(g.rows)-1, g.left+3+j)), value}
		}
	}
	g.add(cells...)
}

// addWide returns the rows of the header and of the last claim.
func (g *grid) addWide(columns [][]float64, sheet bool) (top, bottom int) {
	top = len(g.rows)
	if g.maybe() {
		g.add("Region", "Date", "Cause", coverNames[0], coverNames[1], coverNames[2], coverNames[3])
	} else {
		g.add("Region", "Date", "Cause", "Motor", nil, "Fire")
		g.merge(0, 3, 4)
		g.merge(0, 5, 6)
		g.add(nil, nil, nil, "Paid", "ALAE", "Paid", "ALAE")
		for j := range 3 {
			g.merge(1, j, j)
		}
	}
	first, merged, subtotals := len(g.rows), sheet && g.maybe(), g.rng.IntN(4) == 0
	for i := range columns[0] {
		region := []string{"North", "South"}[i/claimsPerGroup]
		cells := []any{region, day(43000 + 17*i), pick(g.rng, "Partial", "Total loss", "Total", "#4 boiler", "Max load")}
		if merged && i%claimsPerGroup > 0 {
			cells[0] = nil
		}
		var group [][]float64
		for _, column := range columns {
			cells, group = append(cells, column[i]), append(group, column[i/claimsPerGroup*claimsPerGroup:i+1])
		}
		g.add(cells...)
		if bottom = len(g.rows) - 1; len(group[0]) == claimsPerGroup {
			if merged {
				g.merge(claimsPerGroup-1, 0, 0)
			}
			if subtotals {
				g.addSummary(region+" Total", group, floats.Sum, "", 0)
			}
		}
	}
	if g.maybe() {
		g.add()
	}
	if g.maybe() {
		g.addSummary(pick(g.rng, "Grand total", "Summe", "Total claims"), columns, floats.Sum, "", 0)
	} else if sheet && !subtotals && g.maybe() {
		g.addSummary(pick(g.rng, "", "All regions"), columns, floats.Sum, "SUM", first)
	}
	if g.maybe() {
		g.addSummary("Mean", columns, func(v []float64) float64 { return stat.Mean(v, nil) }, "", 0)
	}
	if g.maybe() {
		g.addSummary("Maximum", columns, floats.Max, "", 0)
	}
	return top, bottom
}

func (g *grid) addLong(columns [][]float64) (top, bottom int) {
	top = len(g.rows)
	g.add("Region", "Date", "Cover", "Amount")
	byName, n := g.maybe(), len(columns[0])
	var all []float64
	for k := range n * len(columns) {
		i, j := k/len(columns), k%len(columns)
		if byName {
			i, j = k%n, k/n
		}
		parts := []float64{columns[j][i]}
		if g.maybe() {
			part := math.Round(100*g.rng.Float64()*columns[j][i]) / 100
			parts = []float64{part, math.Round(100*(columns[j][i]-part)) / 100}
		}
		for _, part := range parts {
			g.add([]string{"North", "South"}[i/claimsPerGroup], day(43000+17*(i%claimsPerGroup)), coverNames[j], part)
		}
		all = append(all, parts...)
	}
	if bottom = len(g.rows) - 1; g.maybe() {
		g.addSummary("Total", [][]float64{all}, floats.Sum, "", 0)
	}
	return top, bottom
}

// spell writes an amount with a thousands mark, which may be empty, and a decimal mark.
func spell(amount float64, thousands, decimal string) string {
	whole, cents, hasCents := strings.Cut(strconv.FormatFloat(amount, 'f', -1, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + thousands + whole[i:]
	}
	if hasCents {
		return whole + decimal + cents
	}
	return whole
}

var (
	numberMarks = [][2]string{{"", "."}, {",", "."}, {".", ","}, {" ", ","}, {"'", "."}}
	dateFormats = []string{`[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, "d-mmm", "mmmm", "yyyymmdd", `[$-407]d\.\ mmmm\ yyyy;@`, `[$-411]ggge"年"m"月"d"日"`,
		`yyyy"Q"`, "dd/mm/yyyy hh:mm:ss.00", `[$-107041E]d\ mmm\ bbbb`}
	amountFormats = []string{"General", "#,##0", `#,##0.00\ "days"`, `[$€-407]#,##0;[Red]\-#,##0`, `0.0,,"m"`, "0.00E+00", `_("$"* #,##0_);_("$"* "-"??_);_(@_)`, "0.00 DM", "0%"}
)

func (g *grid) workbook() []byte {
	const sheet = "Sheet1"
	book := excelize.NewFile()
	style := func(code string) int { return must(book.NewStyle(&excelize.Style{CustomNumFmt: &code})) }
	dates, amounts := style(pick(g.rng, dateFormats...)), style(pick(g.rng, amountFormats...))
	if g.maybe() {
		dates = must(book.NewStyle(&excelize.Style{NumFmt: pick(g.rng, 14, 15, 16, 17, 22)}))
	}
	asText, marks := pick(g.rng, 0, 0, 0.3, 1), pick(g.rng, numberMarks...)
	w := must(book.NewStreamWriter(sheet))
	for i, row := range g.rows {
		cells := slices.Clone(row)
		for j, cell := range row {
			switch cell := cell.(type) {
			case day:
				cells[j] = excelize.Cell{StyleID: dates, Value: int(cell)}
			case formula:
				cells[j] = excelize.Cell{StyleID: amounts, Formula: cell.text, Value: cell.value}
			case float64:
				if cells[j] = (excelize.Cell{StyleID: amounts, Value: cell}); g.rng.Float64() < asText {
					cells[j] = spell(cell, marks[0], marks[1])
				}
			}
		}
		must(0, w.SetRow(address(i, 0), cells))
	}
	for _, m := range g.merges {
		must(0, w.MergeCell(address(m[0], m[1]), address(m[2], m[3])))
	}
	must(0, w.Flush())
	return must(book.WriteToBuffer()).Bytes()
}

// text is the sheet as Excel saves it in some locale.
func (g *grid) text() []byte {
	var file bytes.Buffer
	w, marks, width := csv.NewWriter(&file), pick(g.rng, numberMarks...), 0
	if w.Comma, w.UseCRLF = pick(g.rng, ',', ';', '\t'), g.maybe(); marks[1] == "," {
		w.Comma = ';'
	}
	for _, row := range g.rows {
		width = max(width, len(row))
	}
	dates := pick(g.rng, "2006-01-02", "02.01.2006", "Monday, January 2, 2006", "20060102")
	for _, row := range g.rows {
		cells := make([]string, width)
		for j, cell := range row {
			switch cell := cell.(type) {
			case string:
				cells[j] = cell
			case day:
				cells[j] = must(excelize.ExcelDateToTime(float64(cell), false)).Format(dates)
			case float64:
				cells[j] = spell(cell, marks[0], marks[1])
			}
		}
		must(0, w.Write(cells))
	}
	w.Flush()
	return file.Bytes()
}

// The one question that a layout may raise is whether 1.234 has decimals. Its answer must then give the table.
func TestOneTableInManyLayouts(t *testing.T) {
	layouts, asked := 600, 0
	for seed := range uint64(layouts) {
		rng := rand.New(rand.NewPCG(seed, 14))
		g, columns, opts := &grid{rng: rng, left: pick(rng, 0, 0, 1, 3)}, someClaims(rng), Options{By: "Region"}
		sheet := g.maybe()
		var top, bottom int
		if rng.IntN(3) == 0 {
			g.addTitles(4)
			top, bottom = g.addLong(columns)
			opts.Long = &Long{Row: "Date", Name: "Cover", Value: "Amount"}
		} else {
			g.addTitles(7)
			top, bottom = g.addWide(columns, sheet)
		}
		if g.addNotes(); rng.IntN(5) == 0 {
			must(0, opts.SetRange(address(top, g.left)+":"+address(bottom, g.left+6)))
		}
		content := g.text
		if sheet {
			content = g.workbook
		}
		file := content()
		f, table, err := readAll(bytes.NewReader(file), opts)
		if err != nil && strings.Contains(err.Error(), "may have decimals or thousands") {
			asked++
			opts.Decimal = map[bool]byte{true: '.', false: ','}[strings.Contains(strings.Split(err.Error(), `"`)[3], ",")]
			f, table, err = readAll(bytes.NewReader(file), opts)
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		} else if groups := f.Groups(); !slices.Equal(table.Names, coverNames) || !reflect.DeepEqual(table.Columns, columns) ||
			len(groups) != 2 || len(groups[0].Rows) != claimsPerGroup || table.Dropped > 0 {
			t.Errorf("seed %d: got %q, %d rows, %d groups, and %q", seed, table.Names, len(table.Columns[0]), len(groups), slices.Concat(f.Notes, table.Warnings))
		}
	}
	if asked > layouts/5 {
		t.Errorf("asked for the decimal mark of %d layouts", asked)
	}
}
