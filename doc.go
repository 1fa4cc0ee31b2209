// Package rdfsum summarizes RDF graphs that are larger than memory.
//
// A [Store] holds one graph on disk. [Store.Ingest] fills it from a dump, and
// [Store.Summarize] computes its k-bisimulation partition and writes the
// quotient graph as N-Triples. [Store.Update] changes the graph and keeps its
// levels current. An operation that fails or is cancelled leaves
// the store as it was, except that finished levels are kept.
package rdfsum
