// Package rotation says what rotating a copula does to its columns and to its
// measures of dependence. copula.Rotation is its public face.
package rotation

// A Rotation replaces u by 1 − u in some columns. Its value is in degrees.
type Rotation int

// Flips reports whether the rotation flips the column, counted from 0.
func (r Rotation) Flips(column int) bool {
	return r == 180 || r == 90 && column == 0 || r == 270 && column == 1
}

// Reverses reports whether the rotation turns concordance into discordance.
func (r Rotation) Reverses() bool { return r.Flips(0) != r.Flips(1) }

// Signed returns a measure of concordance, such as τ, after the rotation.
func (r Rotation) Signed(measure float64) float64 {
	if r.Reverses() && measure != 0 {
		return -measure
	}
	return measure
}
