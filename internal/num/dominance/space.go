package dominance

import (
	"math/bits"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	maxLeafPoints        = 64
	minSpaceWorkerPoints = 1 << 12
)

// spacePoint is a row in a list ordered by y. Its z is its rank within that list.
type spacePoint struct{ x, z, row, count int32 }

// space counts in three columns by halving the range of x. With S the number of points of a list
// that precede a point in both y and z, a point of the upper half dominates S(list) − S(upper half)
// points of the lower half.
type space struct {
	points, spare []spacePoint
	zs, below     []int32
	workers       []spaceWorker
}

type spaceWorker struct {
	passed rankSet
	short  smallPlane
	lower  rankIndex
}

// spaceList is the points with x ranks in a range, and scratch of the same length.
type spaceList struct {
	points, spare []spacePoint
	zs, below     []int32
	start         int32 // the least x rank
	upper         int32 // 1 for an upper half, else 0
}

func (s *space) count(counts, x, y, z []int32, workers int) {
	n := len(x)
	s.points, s.spare = scratch.Resize(s.points, n), scratch.Resize(s.spare, n)
	s.zs, s.below = scratch.Resize(s.zs, n), scratch.Resize(s.below, n)
	workers = max(1, min(workers, n/minSpaceWorkerPoints))
	s.workers = atLeast(s.workers, workers)
	s.listByY(x, y, z)
	spaceList{points: s.points, spare: s.spare, zs: s.zs, below: s.below}.count(counts, s.workers[:workers])
}

// listByY orders ties in y by descending z, and then ranks ties in z by descending position,
// so that of two rows tied in either column neither precedes the other in both.
func (s *space) listByY(x, y, z []int32) {
	byZ, taken := s.zs, s.below
	orderRanks(byZ, z, taken)
	clear(taken)
	for i := len(byZ) - 1; i >= 0; i-- {
		row := byZ[i]
		s.points[takeRank(taken, y[row])] = spacePoint{x: x[row], z: z[row], row: row}
	}
	clear(taken)
	for i := len(s.points) - 1; i >= 0; i-- {
		s.points[i].z = takeRank(taken, s.points[i].z)
	}
}

func (l spaceList) count(counts []int32, workers []spaceWorker) {
	if len(l.points) <= maxLeafPoints {
		l.countLeaf(counts)
		return
	}
	w := &workers[0]
	top := l.start
	for i, point := range l.points {
		l.zs[i], top = point.z, max(top, point.x)
	}
	if len(l.points) <= maxSmallPlaneRows {
		copy(l.below, l.zs)
		w.short.sweep(l.below)
	} else {
		w.passed.reset(len(l.points))
		w.passed.add(l.below, l.zs)
	}
	if top == l.start {
		for i, point := range l.points {
			counts[point.row] = point.count - l.upper*l.below[i]
		}
		return
	}
	lower, upper := l.halve(l.start+(top-l.start)/2, w)
	if len(workers) > 1 && min(len(lower.points), len(upper.points)) >= minSpaceWorkerPoints {
		countHalvesInParallel(counts, [2]spaceList{lower, upper}, workers)
		return
	}
	lower.count(counts, workers)
	upper.count(counts, workers)
}

func countHalvesInParallel(counts []int32, halves [2]spaceList, workers []spaceWorker) {
	parallel.Run(2, func(half int) {
		halves[half].count(counts, workers[share(len(workers), half, 2):share(len(workers), half+1, 2)])
	})
}

// halve splits off the points with x above middle, credits the list's term of each count, and
// ranks z within each half. The side of a point is unpredictable, so it enters as arithmetic.
func (l spaceList) halve(middle int32, w *spaceWorker) (lower, upper spaceList) {
	w.lower = zeroed(w.lower, indexWords(len(l.points)))
	index := w.lower
	var size int32
	for _, point := range l.points {
		isLower := ^(middle - point.x) >> 31 & 1
		index.mark(point.z, uint64(isLower))
		size += isLower
	}
	index.seal()
	nextLower, nextUpper := int32(0), size
	for i, point := range l.points {
		upperMask := (middle - point.x) >> 31
		lowerZ := index.below(point.z)
		point.z = lowerZ + (point.z-2*lowerZ)&upperMask
		point.count += (-upperMask - l.upper) * l.below[i]
		l.spare[nextLower+(nextUpper-nextLower)&upperMask] = point
		nextLower += 1 + upperMask
		nextUpper -= upperMask
	}
	return spaceList{l.spare[:size], l.points[:size], l.zs[:size], l.below[:size], l.start, 0},
		spaceList{l.spare[size:], l.points[size:], l.zs[size:], l.below[size:], l.start + size, 1}
}

// countLeaf finishes a list whose subsets fit in a word.
func (l spaceList) countLeaf(counts []int32) {
	var belowX, belowZ [maxLeafPoints + 1]uint64
	for i, point := range l.points {
		belowX[point.x-l.start+1] |= 1 << i
		belowZ[point.z+1] = 1 << i
	}
	for rank := range l.points {
		belowX[rank+1] |= belowX[rank]
		belowZ[rank+1] |= belowZ[rank]
	}
	for i, point := range l.points {
		preceding := belowZ[point.z] & (1<<i - 1)
		dominated := preceding & belowX[point.x-l.start]
		counts[point.row] = point.count + int32(bits.OnesCount64(dominated)) - l.upper*int32(bits.OnesCount64(preceding))
	}
}
