package cli

import (
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/output/report"
)

// A widthLimit is the most columns that some work takes. Wider data is refused before the work starts.
type widthLimit struct {
	most   int
	what   string
	remedy message.Message
}

var byPairs = message.New("take one pair at a time with %v, and perhaps %v", option("pairs"), option("shard"))

// copulaWidth is the largest dimension of package generator.
var copulaWidth = widthLimit{2000, "a copula", byPairs}

// marginPicturesWidth keeps the pictures, which the report holds too, within a gigabyte.
var marginPicturesWidth = widthLimit{2000, "a report with pictures", message.New("leave those out with %v", option("kind").Is("none"))}

// tauWidth keeps the matrix of τ, which grows with the square of the columns, within a gigabyte.
func tauWidth(format report.Format) widthLimit {
	if format == report.JSON || format == report.Bundle {
		return widthLimit{2500, "the matrix of Kendall's tau in JSON", byPairs}
	}
	return widthLimit{6000, "the matrix of Kendall's tau", byPairs}
}

// check accepts any width if the limit is the zero value.
func (l widthLimit) check(columns int) error {
	if l.most == 0 || columns <= l.most {
		return nil
	}
	return message.New("%d columns are too many for %s, which takes at most %d: choose fewer with %v, or %v", columns, l.what, l.most, option("columns"), l.remedy)
}
