// Package catalogue describes the data sets that package datasets embeds.
package catalogue

import "github.com/fitcop/fitcop/internal/base/message"

// A Dataset has the fields of datasets.Dataset.
type Dataset struct {
	Name, Title, Source, Credit, Terms string
	Columns, Traps                     []string
}

// All returns every data set, with its traps in the wording.
func All(wording message.Wording) []Dataset {
	return []Dataset{
		{
			Name:  "loss",
			Title: "1500 general liability claims: the indemnity paid and the cost of settling it, in US dollars",
			Source: "lossalae and its \"capped\" attribute, in the R package evd 2.3-6.1 " +
				"(https://cran.r-project.org/package=evd)",
			Credit: "Frees and Valdez (1998), Understanding relationships using copulas, " +
				"North American Actuarial Journal 2. Packaged for R by Alec Stephenson.",
			Terms:   "GPL-3, the licence of evd; fitcop's MIT licence does not cover this data.",
			Columns: []string{"loss", "alae"},
			Traps: []string{
				"The rows are sorted by loss, so breaking ties by row order can invent dependence.",
				"The losses are heavily tied: 958 of the 1500 repeat an earlier value.",
				wording.Of(message.New("34 losses are censored at the policy limit (flag: %v).", message.Censored.Maps("loss", "censored"))),
			},
		},
		{
			Name:  "danish",
			Title: "2167 Danish fire losses of 1980 to 1990, to buildings, contents and profits, in millions of 1985 kroner",
			Source: "danishmulti, in the R package fitdistrplus 1.1-8 " +
				"(https://cran.r-project.org/package=fitdistrplus)",
			Credit: "Collected at Copenhagen Reinsurance; see Embrechts, Klüppelberg and Mikosch (1997), " +
				"Modelling Extremal Events for Insurance and Finance. " +
				"Packaged for R by Marie-Laure Delignette-Muller, Christophe Dutang and Aurélie Siberchicot.",
			Terms:   "GPL-2 or later, the licence of fitdistrplus; fitcop's MIT licence does not cover this data.",
			Columns: []string{"building", "contents", "profits"},
			Traps: []string{
				"There are many zeros: 177 in building, 488 in contents and 1551 in profits. Only 517 rows have none.",
				"Only totals of at least one million kroner were recorded, which makes small components look negatively dependent.",
				"The total is the sum of the three components, up to rounding: do not fit it beside them.",
			},
		},
	}
}
