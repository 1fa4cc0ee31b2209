package rdfsum

// Stats describes a store.
type Stats struct {
	Triples int64 `json:"triples"`
	Nodes   int64 `json:"nodes"`

	// Sizes on disk.
	DictionaryBytes int64 `json:"dictionary_bytes"`
	TableBytes      int64 `json:"table_bytes"`
	LevelBytes      int64 `json:"level_bytes"`

	Kept []KeptLevels `json:"kept"`

	// The I/O since the store was opened: input, store, scratch files and output.
	BytesRead    int64 `json:"bytes_read"`
	BytesWritten int64 `json:"bytes_written"`
}

// KeptLevels describes the levels that a store keeps for one model.
type KeptLevels struct {
	Model Model `json:"model"`
	K     int   `json:"k"` // the highest
	Bytes int64 `json:"bytes"`
	// Max tells that the level of StableK is kept. If no other is, K is -1.
	Max bool `json:"max,omitempty"`
}

// Stats describes the store as the last finished operation left it, and the I/O
// up to now. Before the first Ingest it is empty. It reads no file, so after Close
// it goes on describing the store as it was then.
func (s *Store) Stats() Stats {
	manifest, _ := s.engine().Manifest()
	stats := Stats{
		Triples:         int64(manifest.Graph.Triples),
		Nodes:           int64(manifest.Graph.Nodes),
		DictionaryBytes: manifest.Graph.DictionaryFiles().Bytes(),
		TableBytes:      manifest.Graph.TableFiles().Bytes(),
		Kept:            []KeptLevels{},
		BytesRead:       s.engine().Meter().BytesRead.Load(),
		BytesWritten:    s.engine().Meter().BytesWritten.Load(),
	}
	for _, partition := range manifest.Partitions {
		kept := KeptLevels{modelOf(partition.Options), len(partition.Levels) - 1, partition.Files().Bytes(), partition.Max != nil}
		stats.Kept = append(stats.Kept, kept)
		stats.LevelBytes += kept.Bytes
	}
	return stats
}
