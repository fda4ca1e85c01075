package split

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	survivalPieces = 96
	// rowsPerPiece make a table cheaper than the rows themselves, even for a closed form.
	rowsPerPiece = 8
	// roughest bounds a fourth difference of the table, and so its error by a fortieth of that:
	// less than a rank of any sample that is small enough to be resampled whole.
	roughest = 2e-3
)

// A survivalTable gives Z = P(R > r) by cubics between even steps in log r. The zero value is unusable.
type survivalTable struct {
	start, perStep float64
	pieces         [survivalPieces + 1][4]float64
	usable         bool
}

// fill covers log r from least to most. The table is unusable if the law has a step or a sharp bend there.
func (t *survivalTable) fill(g generator.Generator, least, most float64) {
	var logR, z [survivalPieces + 4]float64
	step := (most - least) / survivalPieces
	if t.usable = step > 0 && numeric.Finite(step) && len(radius.Kinks(g)) == 0; !t.usable {
		return
	}
	for k := range logR {
		logR[k] = least + float64(k-1)*step
	}
	radius.Survival(g, z[:], logR[:])
	t.start, t.perStep = least, 1/step
	for k := range t.pieces {
		a, b, c, d := z[k], z[k+1], z[k+2], z[k+3]
		t.pieces[k] = [4]float64{b, c - a/3 - b/2 - d/6, (a+c)/2 - b, (d-a)/6 + (b-c)/2}
		t.usable = t.usable && (k == 0 || math.Abs(z[k-1]-4*a+6*b-4*c+d) < roughest)
	}
}

func (t *survivalTable) lookUp(dst, logR []float64) {
	dst = dst[:len(logR)]
	for i, x := range logR {
		at := (x - t.start) * t.perStep
		k := min(uint(int(at)), survivalPieces) // int() takes a rounding below the start to 0
		p, s := &t.pieces[k], at-float64(int(k))
		dst[i] = p[0] + s*(p[1]+s*(p[2]+s*p[3]))
	}
}
