package kbisim

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

const nameCacheSize = 2048

// A nameCache remembers names by a number modulo its size.
type nameCache [nameCacheSize]struct {
	numberAfter uint64 // the number plus one, so that 0 marks an empty entry
	name        naming.Name
}

func (c *nameCache) get(number uint64, load func(uint64) naming.Name) naming.Name {
	entry := &c[number%nameCacheSize]
	if entry.numberAfter != number+1 {
		entry.numberAfter, entry.name = number+1, load(number)
	}
	return entry.name
}

// A LevelCursor looks single nodes up in a kept level, reading only their pages.
type LevelCursor struct {
	members, names *rows.Cursor
	renamed        *rows.Cursor // or nil
	moved, resized *rows.PatchCursor
	cache          nameCache
}

// NewLevelCursor returns a cursor over a kept level.
func NewLevelCursor(tx *tables.Tx, level tables.Level) *LevelCursor {
	c := &LevelCursor{
		members: tx.Table(level.Members).Cursor(), names: tx.Table(level.Names).Cursor(),
		moved: tx.Patches(level.Moved, 1).Cursor(), resized: tx.Patches(level.Resized, 2).Cursor(),
	}
	if level.Renamed != nil {
		c.renamed = tx.Table(*level.Renamed).Cursor()
	}
	return c
}

// NameOf returns the name of a node's block, which is zero if the node is absent.
func (c *LevelCursor) NameOf(node uint64) naming.Name {
	if patch := c.moved.Find(node); patch != nil {
		return naming.Name{High: patch[1], Low: patch[2]}
	}
	if member := c.members.At(node); member != nil && member[0] != 0 {
		return c.cache.get(member[0], c.nameOfBlock)
	}
	return naming.Name{}
}

// SizeOf returns the number of members of the block with a name.
func (c *LevelCursor) SizeOf(name naming.Name) uint64 {
	if patch := c.resized.Find(name.High, name.Low); patch != nil {
		return patch[SizeField]
	}
	if row := c.names.Find(name.High, name.Low); row != nil {
		return row[SizeField]
	}
	return 0
}

func (c *LevelCursor) nameOfBlock(block uint64) naming.Name {
	if c.renamed != nil {
		block = c.renamed.At(block)[0]
	}
	row := c.names.At(block - 1)
	return naming.Name{High: row[0], Low: row[1]}
}

// stepNames looks steps up one at a time, for a job that needs too few to load a vocabulary.
type stepNames struct {
	predicates *dictionary.Cursor
	cache      nameCache
}

func newStepNames(g *graph) *stepNames {
	return &stepNames{predicates: dictionary.NewCursor(g.tx, g.stored.Predicates)}
}

func (s *stepNames) of(step uint64) naming.Name {
	return naming.Step(s.cache.get(step>>1, s.hash), step&1)
}

func (s *stepNames) hash(predicate uint64) naming.Name {
	return dictionary.PredicateHash(s.predicates.Key(predicate))
}

func (s *stepNames) close() { s.predicates.Close() }
