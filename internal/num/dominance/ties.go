package dominance

// takeRank breaks ties in order of arrival. taken starts as zeros, one for each row.
func takeRank(taken []int32, rank int32) int32 {
	copies := taken[rank]
	taken[rank] = copies + 1
	return rank + copies
}

// orderRanks fills order with the rows by ascending rank, using taken as scratch.
func orderRanks(order, ranks, taken []int32) {
	clear(taken)
	for row, rank := range ranks {
		order[takeRank(taken, rank)] = int32(row)
	}
}
