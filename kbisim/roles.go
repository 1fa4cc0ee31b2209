package kbisim

import (
	"slices"
	"sync"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/tables"
)

// A Role is what a triple is under a set of options.
type Role int

// The roles of a triple.
const (
	Edge Role = iota
	Class
	Ignored
)

// Roles tells the roles of triples. The zero Roles calls every triple an edge.
type Roles struct {
	special         [256]bool // by a predicate's low byte: whether it may be in a list below
	typing, ignored []uint64
	iris            tables.Range

	// Terms that updates added lie outside that range, and are looked up.
	firstAdded uint64
	mutex      sync.Mutex
	kinds      tables.KindCursor
}

// NewRoles looks up the predicates that the options name.
func NewRoles(tx *tables.Tx, stored tables.Graph, options tables.Options) *Roles {
	r := &Roles{iris: stored.IRIs, firstAdded: stored.Kinds.Rows, kinds: tx.KindCursor(stored)}
	predicates := dictionary.NewCursor(tx, stored.Predicates)
	defer predicates.Close()
	find := func(iris []string) (ids []uint64) {
		for _, iri := range iris {
			if id, found := predicates.Find(dictionary.PredicateKey([]byte(iri))); found {
				ids, r.special[byte(id)] = append(ids, id), true
			}
		}
		return ids
	}
	r.typing, r.ignored = find(options.TypePredicates), find(options.IgnoredPredicates)
	return r
}

// Of returns the role of a triple with this predicate and object.
func (r *Roles) Of(predicate, object uint64) Role {
	if !r.special[byte(predicate)] {
		return Edge
	}
	return r.ofSpecial(predicate, object)
}

func (r *Roles) ofSpecial(predicate, object uint64) Role {
	switch {
	case r.IsTyping(predicate) && r.isIRI(object):
		return Class
	case slices.Contains(r.ignored, predicate):
		return Ignored
	}
	return Edge
}

// IsTyping reports whether a predicate gives classes.
func (r *Roles) IsTyping(predicate uint64) bool { return slices.Contains(r.typing, predicate) }

func (r *Roles) isIRI(node uint64) bool {
	if node < r.firstAdded {
		return r.iris.Contains(node)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.kinds.Of(node) == tables.KindIRI
}

// keepEdges compacts a batch of a side's rows to those that are edges.
func (r *Roles) keepEdges(batch []uint64, side uint64) []uint64 {
	if len(r.typing) == 0 && len(r.ignored) == 0 {
		return batch
	}
	kept, object := 0, objectField(side)
	for rest := batch; len(rest) >= 3; rest = rest[3:] {
		if r.Of(rest[1], rest[object]) == Edge {
			batch[kept], batch[kept+1], batch[kept+2] = rest[0], rest[1], rest[2]
			kept += 3
		}
	}
	return batch[:kept]
}

// objectField returns the field of a side's rows that holds the triple's object.
func objectField(side uint64) int {
	if side == outgoing {
		return 2
	}
	return 0
}
