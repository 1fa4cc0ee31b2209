package dictionary

import (
	"bytes"

	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// A node's key is its canonical form, except that a literal has its datatype
// or language in front: ^^<datatype>"text" or @en"text". Literals of one datatype
// thus get neighbouring ids, and the datatype is stored once per page.

// SplitKey returns the two parts of a node's key. For most terms the first is empty.
func SplitKey(term []byte) (tag, rest []byte) {
	if term[0] != '"' || term[len(term)-1] == '"' {
		return nil, term
	}
	end := bytes.IndexByte(term[1:], '"') + 1
	if term[end-1] == '\\' {
		end = bytes.LastIndexByte(term, '"')
	}
	return term[end+1:], term[:end+1]
}

// AppendKey appends the key of a node.
func AppendKey(key, term []byte) []byte {
	tag, rest := SplitKey(term)
	return append(append(key, tag...), rest...)
}

// SplitTerm returns the two parts of a node's canonical form. For most terms the second is empty.
func SplitTerm(key []byte) (rest, tag []byte) {
	if len(key) == 0 || key[0] != '^' && key[0] != '@' {
		return key, nil
	}
	quote := bytes.IndexByte(key, '"')
	return key[quote:], key[:quote]
}

// A predicate's key is a zero byte, the hash by which signatures know it, and its
// IRI. Predicates thus sort before nodes, and edges lie in the order of signatures.

// PredicatePrefixSize is the length of a predicate's key before its IRI.
const PredicatePrefixSize = 1 + naming.Size

// AppendPredicatePrefix appends the start of a predicate's key.
func AppendPredicatePrefix(key, iri []byte) []byte { return naming.Of(iri).Append(append(key, 0)) }

// PredicateKey returns the key of a predicate.
func PredicateKey(iri []byte) []byte { return append(AppendPredicatePrefix(nil, iri), iri...) }

// IsPredicate reports whether a key is a predicate's.
func IsPredicate(key []byte) bool { return key[0] == 0 }

// PredicateIRI returns the IRI in a predicate's key.
func PredicateIRI(key []byte) []byte { return key[min(PredicatePrefixSize, len(key)):] }

// PredicateHash returns the hash in a predicate's key.
func PredicateHash(key []byte) naming.Name {
	if len(key) < PredicatePrefixSize {
		return naming.Name{} // the key could not be read
	}
	return naming.FromBytes(key[1:])
}
