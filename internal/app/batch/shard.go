package batch

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
)

// mostShards keeps the number of shards within a 32-bit int.
const mostShards = 1 << 30

// A Shard is the K-th of N shares of a batch: groups K, K+N, K+2N, …, counted from
// 1. The zero value is the whole batch.
type Shard struct{ k, n int }

// ParseShard reads K/N. The empty text gives the whole batch.
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return Shard{}, nil
	}
	before, after, _ := strings.Cut(text, "/")
	k, errK := strconv.Atoi(before)
	n, errN := strconv.Atoi(after)
	if errK != nil || errN != nil || k < 1 || k > n || n > mostShards {
		return Shard{}, message.New("%v takes K/N with 1 ≤ K ≤ N, not %q", message.Flag("shard"), text)
	}
	return Shard{k, n}, nil
}

// count returns how many of so many groups the shard takes.
func (s Shard) count(total int64) int64 { return (total + int64(s.n-s.k)) / int64(max(s.n, 1)) }

// index returns the place in the whole batch of the shard's i-th group, both from 0.
func (s Shard) index(i int) int64 { return int64(max(s.k-1, 0)) + int64(i)*int64(max(s.n, 1)) }

// suffix sets apart the summary files of shards, which share one folder.
func (s Shard) suffix() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("-%d-of-%d", s.k, s.n)
}
