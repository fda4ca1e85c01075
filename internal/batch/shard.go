package batch

import (
	"fmt"
	"strconv"
	"strings"
)

// mostShards keeps a group's index plus the number of shards within a 32-bit int.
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
		return Shard{}, fmt.Errorf("--shard takes K/N with 1 ≤ K ≤ N, not %q", text)
	}
	return Shard{k, n}, nil
}

func (s Shard) take(groups []Group) (taken []Group) {
	if s == (Shard{}) {
		return groups
	}
	for i := s.k - 1; i < len(groups); i += s.n {
		taken = append(taken, groups[i])
	}
	return taken
}

// suffix sets apart the summary files of shards, which share one folder.
func (s Shard) suffix() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("-%d-of-%d", s.k, s.n)
}
