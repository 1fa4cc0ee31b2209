// Package page writes a schema as one HTML file that needs nothing else.
//
// The file is assets/page.html with the style sheet, the data as JSON, and the scripts in it.
// Its Content-Security-Policy admits that style sheet and those scripts alone, by their hashes.
package page

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html"
	"io"
	"strings"

	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/blocktree"
	"github.com/rdfsum/rdfsum/summary/schema"
	"github.com/rdfsum/rdfsum/tables"
)

// Limits bound the overview that a page has room for.
var Limits = schema.Limits{Groups: 1000, Twins: 1000, Properties: 150, Targets: 20, Bytes: 3 << 20}

// The page stays under 10 MB because each of its parts has a bound:
//
//	groups and their texts    outlineBytes                0.6 MB
//	classes and their texts   overviewBytes               1.8 MB
//	the tree's texts          treeLimits.Bytes            1.7 MB
//	escapes and prefixes      spareBytes                  0.6 MB
//	the labels of terms       captionBytes                0.5 MB
//	blocks                    12,000 of up to 100 bytes   1.2 MB
//	edges                     36,000 of up to 60 bytes    2.2 MB
//	labels                    38,000 of up to 20 bytes,
//	                          and 50,000 terms of 7       1.1 MB
//	assets and levels                                     0.1 MB
const (
	outlineBytes  = 600_000
	overviewBytes = 1_800_000
	spareBytes    = 600_000
	captionBytes  = 500_000
	maxGroups     = 1000
)

var treeLimits = blocktree.Limits{Roots: 2000, Parts: 10_000, Edges: 36_000, Classes: 50_000, Bytes: 1_700_000}

//go:embed assets
var assets embed.FS

// scripts share one scope. The last starts the page.
var scripts = []string{
	"data.js", "dom.js", "terms.js", "layout.js", "diagram.js", "stack.js", "levels.js", "splits.js", "blocks.js",
	"classes.js", "outline.js", "search.js", "main.js",
}

// A Source is what a page is made from.
type Source struct {
	Partition tables.Partition
	K         int // the last level to show
	Overview  schema.Overview
	MaxGroups int // of the outline
	Prefixes  *prefix.Table
	Labels    *summary.Labels
}

// Write writes the page. A failed write ends the job.
func Write(tx *tables.Tx, w io.Writer, source Source) {
	c := gather(tx, source)
	if tx.Job().Failed() {
		return
	}
	style, script := asset("page.css"), ""
	for _, name := range scripts {
		script += asset(name)
	}
	policy := "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; require-trusted-types-for 'script'; " +
		"style-src " + hashSource(style) + "; script-src " + hashSource(script)
	title := term.Visible(term.Clip([]byte(cmp.Or(tx.Manifest().Graph.Name, "RDF graph"))))
	fill := strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{script}}", script, "{{title}}", html.EscapeString(title))
	before, after, _ := strings.Cut(asset("page.html"), "{{data}}")

	data := &jsontext.Writer{Out: tx.Job().Output(w), EscapeHTML: true}
	defer data.Out.Close()
	data.Out.Add(fill.Replace(before))
	data.Object(jsontext.Layout{BeforeFirst: "\n", AfterComma: "\n"}, func() {
		c.write(data, newTextTable(source.Prefixes, spareBytes))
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
