// Package verify reads a whole store and compares it with its manifest.
//
// Each table is first checked alone, so that the checks across tables can trust
// its order and its values. What is found wrong fails the transaction's job.
// The package is part of a stage of rdfsum, and no API.
package verify

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

type verifier struct {
	tx    *tables.Tx
	job   *job.Job
	graph tables.Graph
	terms uint64
}

// Store verifies all that the manifest lists.
func Store(tx *tables.Tx) error {
	manifest := tx.Manifest()
	v := verifier{tx: tx, job: tx.Job(), graph: manifest.Graph, terms: manifest.Graph.Terms.Count()}
	v.fileSizes(manifest.Files())
	v.job.Meter.Begin("checking the terms", "", 0)
	for _, segment := range slices.Concat(v.graph.Terms, v.graph.Predicates) {
		dictionary.Verify(tx, segment)
	}
	v.job.Meter.Begin("checking the triples", "", 0)
	if v.graphTables(); v.job.Failed() {
		return v.job.Err()
	}
	v.triples()
	kinds := tx.Kinds(v.graph)
	v.nodes(kinds)
	for _, partition := range manifest.Partitions {
		for number, level := range partition.AllLevels() {
			v.job.Meter.Begin(fmt.Sprintf("checking level %d", number), "", 0)
			if v.levelTables(level); v.job.Failed() {
				return v.job.Err()
			}
			v.level(level, kinds)
		}
	}
	return v.job.Err()
}

func (v verifier) fileSizes(files tables.Files) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		file := v.tx.Open(name)
		info, err := file.Stat()
		if err != nil {
			return // the job has the error
		}
		// A file of rows may end in tables that have since been replaced.
		spare := info.Size() - files[name]
		if spare < 0 || spare%rows.PageSize != 0 || spare > 0 && !strings.HasSuffix(name, ".rows") {
			file.Damaged(fmt.Sprintf("the file has %d bytes and the manifest says %d", info.Size(), files[name]))
		}
	}
}

// eachAlone verifies tables whose rows ascend strictly by their first keyFields fields.
func eachAlone[R rows.Row](v verifier, keyFields int, allowed func(R) bool, refs ...tables.Ref[R]) {
	for _, ref := range refs {
		ref.Open(v.tx).Verify(keyFields, allowed)
	}
}

func below(limit uint64) func(uint64) bool { return func(value uint64) bool { return value < limit } }

func (v verifier) damaged(file, detail string) { v.tx.Open(file).Damaged(detail) }

func (v verifier) sameCount(file, what string, found, listed uint64) {
	if found != listed {
		v.damaged(file, fmt.Sprintf("%s is %d and the manifest says %d", what, found, listed))
	}
}
