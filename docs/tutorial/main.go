// Command tutorial simulates the claims of docs/tutorial.md, and writes them as a claims system
// would export them:
//
//	go run ./docs/tutorial docs/tutorial/claims.xlsx
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
)

const (
	sheet         = "Claims"
	buildingLimit = 1_000_000
	longDate      = `[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`
)

// A segment has lognormal amounts, and a share of claims with no damage to contents.
type segment struct {
	name, family       string
	claims             int
	theta, noContents  float64
	building, contents distuv.LogNormal
}

var segments = []segment{
	{"Homes", "frank", 1200, -2, 0.2, distuv.LogNormal{Mu: 9, Sigma: 1}, distuv.LogNormal{Mu: 8, Sigma: 0.9}},
	{"Shops", "gumbel", 800, 2, 0.2, distuv.LogNormal{Mu: 11, Sigma: 1.4}, distuv.LogNormal{Mu: 10, Sigma: 1.3}},
}

type claim struct {
	segment            string
	building, contents float64
}

func simulate(rng *rand.Rand) (claims []claim, err error) {
	for _, s := range segments {
		model, err := copula.New(s.family, []float64{s.theta}, 2)
		if err != nil {
			return nil, err
		}
		draws, err := model.Sample(context.Background(), s.claims, copula.SampleOptions{Seed: rng.Uint64()})
		if err != nil {
			return nil, err
		}
		for i := range s.claims {
			contents := s.contents.Quantile(max(draws.At(i, 1)-s.noContents, 0) / (1 - s.noContents))
			claims = append(claims, claim{s.name, math.Round(s.building.Quantile(draws.At(i, 0))), math.Round(contents)})
		}
	}
	rng.Shuffle(len(claims), func(a, b int) { claims[a], claims[b] = claims[b], claims[a] })
	return claims, nil
}

func write(path string, claims []claim) error {
	book := excelize.NewFile()
	errs, row, total := []error{book.SetSheetName("Sheet1", sheet)}, 1, 0.0
	add := func(cells ...any) {
		errs, row = append(errs, book.SetSheetRow(sheet, fmt.Sprint("B", row), &cells)), row+1
	}
	add("Property claims, 2021 to 2025")
	add()
	add("Claim", "Date", "Segment", "Cover", "Paid", "Capped")
	first, start := row, time.Date(2021, time.January, 1, 0, 0, 0, 0, time.UTC)
	for i, c := range claims {
		number, date, paid := fmt.Sprintf("P%04d", i+1), start.AddDate(0, 0, i*5*365/len(claims)), min(c.building, buildingLimit)
		add(number, date, c.segment, "Building", paid, map[bool]string{true: "yes", false: "no"}[c.building > buildingLimit])
		if total += paid + c.contents; c.contents > 0 {
			add(number, date, c.segment, "Contents", c.contents, "no")
		}
	}
	add("Total", nil, nil, nil, total)
	add()
	add("Simulated data. Building cover is limited to 1,000,000.")
	dates, err := book.NewStyle(&excelize.Style{CustomNumFmt: new(longDate)})
	return errors.Join(append(errs, err, book.SetCellStyle(sheet, fmt.Sprint("C", first), fmt.Sprint("C", row), dates),
		book.SetColWidth(sheet, "C", "C", 32), book.SaveAs(path))...)
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give the path of the workbook")
	}
	claims, err := simulate(rand.New(rand.NewPCG(1, 1)))
	if err == nil {
		err = write(os.Args[1], claims)
	}
	if err != nil {
		log.Fatal(err)
	}
}
