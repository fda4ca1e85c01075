package ranked

import "github.com/fitcop/fitcop/internal/ranks/rotation"

// A View undoes a rotation: it shows samples with u replaced by 1 − u in the
// flipped columns, so that an unrotated family can be fitted to them. It reuses its
// memory, and belongs to one goroutine.
type View struct {
	Rotation rotation.Rotation
	shown    Sample
}

// Of returns the view of s, which is valid until the next call.
func (v *View) Of(s *Sample) *Sample {
	columns := append(v.shown.columns[:0], s.columns...)
	for j := range columns {
		columns[j].flipped = v.Rotation.Flips(j)
	}
	v.shown = *s
	v.shown.columns, v.shown.pairs = columns, nil
	return &v.shown
}

// Flipped returns a lasting view of s under the rotation.
func (s *Sample) Flipped(r rotation.Rotation) *Sample { return (&View{Rotation: r}).Of(s) }
