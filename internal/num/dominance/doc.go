// Package dominance ranks columns and counts the rows that lie below each row in every column.
//
// Inputs have fewer than 2³¹ rows, hold no NaN and are never modified. A Sorter or Counter keeps
// its scratch between calls and serves one goroutine at a time.
package dominance
