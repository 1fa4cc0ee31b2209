package jobs

import (
	"context"
	"encoding/json"

	"github.com/rdfsum/rdfsum/beam/internal/work"
)

// A lookup is a small set that each worker loads, to find the rest of a record by its first 16 bytes.
type lookup struct {
	Folder string
	Set    []byte // as JSON
	rests  map[[id]byte][]byte
}

func (c Cluster) lookupOf(set work.Set) lookup {
	return lookup{Folder: string(c.Folder), Set: encode(set)}
}

func (l *lookup) load(ctx context.Context) error {
	var set work.Set
	if err := json.Unmarshal(l.Set, &set); err != nil {
		return err
	}
	l.rests = map[[id]byte][]byte{}
	return work.Folder(l.Folder).Read(ctx, set, func(record []byte) error {
		l.rests[[id]byte(record)] = record[id:]
		return nil
	})
}

func (l *lookup) find(record []byte) []byte { return l.rests[[id]byte(record)] }
