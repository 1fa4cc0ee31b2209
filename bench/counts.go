package main

import (
	"fmt"
	"slices"
)

// counts show that two sides computed the same partition.
type counts struct {
	Nodes  int64   `json:"nodes"`
	Blocks []int64 `json:"blocks"` // from level 0
}

// blocksUpTo fills in the levels after one that split nothing, where a side may stop.
func (c counts) blocksUpTo(k int) []int64 {
	blocks := slices.Clone(c.Blocks)
	for n := len(blocks); n >= 2 && n <= k && blocks[n-1] == blocks[n-2]; n++ {
		blocks = append(blocks, blocks[n-1])
	}
	return blocks
}

func checkAgreement(rdfsum, duckDB counts, k int) error {
	blocks := rdfsum.blocksUpTo(k)
	if rdfsum.Nodes == duckDB.Nodes && len(blocks) == k+1 && slices.Equal(blocks, duckDB.blocksUpTo(k)) {
		return nil
	}
	return fmt.Errorf("the sides do not agree up to level %d: rdfsum has %d nodes and blocks %v, DuckDB %d and %v",
		k, rdfsum.Nodes, rdfsum.Blocks, duckDB.Nodes, duckDB.Blocks)
}
