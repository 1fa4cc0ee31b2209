// Package page writes a schema as one HTML file that needs nothing else.
//
// The file is assets/page.html with the style sheet, the data as JSON, and the scripts in it.
// Its Content-Security-Policy admits that style sheet and those scripts alone, by their hashes.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"io"
	"strings"

	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary/blocktree"
	"github.com/rdfsum/rdfsum/summary/schema"
	"github.com/rdfsum/rdfsum/tables"
)

// Limits bound the overview that a page has room for.
var Limits = schema.Limits{Groups: 1000, Properties: 150, Targets: 20, Bytes: 3 << 20}

// The page stays under 10 MB because each of its parts has a bound:
//
//	classes and their texts   overviewBytes               2.2 MB
//	the tree's texts          treeLimits.Bytes            2.2 MB
//	escapes and prefixes      spareBytes                  0.8 MB
//	blocks                    12,000 of up to 100 bytes   1.2 MB
//	edges                     36,000 of up to 60 bytes    2.2 MB
//	labels                    38,000 of up to 20 bytes,
//	                          and 50,000 terms of 7       1.1 MB
//	assets and levels                                     0.1 MB
const (
	overviewBytes = 2_200_000
	spareBytes    = 800_000
)

var treeLimits = blocktree.Limits{Roots: 2000, Parts: 10_000, Edges: 36_000, Classes: 50_000, Bytes: 2_200_000}

//go:embed assets
var assets embed.FS

// scripts share one scope. The last starts the page.
var scripts = []string{
	"data.js", "dom.js", "terms.js", "layout.js", "diagram.js", "levels.js", "splits.js", "blocks.js", "classes.js", "search.js", "main.js",
}

// Write writes the page of an overview and of the partition's levels up to k. A failed write ends the job.
func Write(tx *tables.Tx, w io.Writer, partition tables.Partition, k int, overview schema.Overview, prefixes *prefix.Table) {
	tree := blocktree.Build(tx, partition, k, treeLimits)
	if tx.Job().Failed() {
		return
	}
	style, script := asset("page.css"), ""
	for _, name := range scripts {
		script += asset(name)
	}
	policy := "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; require-trusted-types-for 'script'; " +
		"style-src " + hashSource(style) + "; script-src " + hashSource(script)
	fill := strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{script}}", script)
	before, after, _ := strings.Cut(asset("page.html"), "{{data}}")

	data := &jsontext.Writer{Out: tx.Job().Output(w), EscapeHTML: true}
	defer data.Out.Close()
	data.Out.Add(fill.Replace(before))
	data.Object(jsontext.Layout{BeforeFirst: "\n", AfterComma: "\n"}, func() {
		content{partition, k, overview, tree}.write(data, newTextTable(prefixes, spareBytes))
	})
	data.Out.Add(fill.Replace(after))
}

// asset returns an embedded file. A browser hashes it with Unix line ends, whatever the checkout has.
func asset(name string) string {
	text, err := assets.ReadFile("assets/" + name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func hashSource(text string) string {
	hash := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
}
