// Package rdfsum summarizes RDF graphs that are larger than memory.
//
// A [Store] holds one graph on disk. [Store.Ingest] fills it from a dump, and
// [Store.Outline] tells on one page what is in it.
// [Store.Summarize] computes its k-bisimulation partition and writes the
// quotient graph as N-Triples. [Store.Update] changes the graph and keeps its
// levels current. [Store.Schema] describes its classes, [Store.Explain] its
// single nodes, and [Diff] the drift between two summaries.
//
// An operation that fails or is cancelled leaves the store as it was, except that
// finished levels are kept. What it wrote to an [io.Writer] is then incomplete.
// Errors name options as the command rdfsum does.
//
// Later releases keep this API working. They may add fields to its structs, so
// name the fields that you set.
package rdfsum
