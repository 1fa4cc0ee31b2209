package outline

import (
	"bytes"
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary/internal/top"
)

const (
	maxNamespaces      = 1024
	maxNamespaceLength = 200
)

// namespaces are those that the outline tells apart, in byte order.
type namespaces struct {
	iris    []string
	numbers map[string]uint64
}

func chooseNamespaces(terms *dictionary.Cursor, surveyed iter.Seq[extsort.Sum[surveyKey]]) *namespaces {
	commonest := top.New(maxNamespaces, func(a, b extsort.Sum[surveyKey]) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Key.item, b.Key.item))
	})
	for sum := range surveyed {
		commonest.Add(sum)
	}
	n := &namespaces{numbers: map[string]uint64{}}
	for _, sum := range commonest.Sorted() {
		n.iris = append(n.iris, string(namespaceOf(terms.Key(sum.Example))))
	}
	slices.Sort(n.iris)
	for number, iri := range n.iris {
		n.numbers[iri] = uint64(number)
	}
	return n
}

// wellKnown has no prefix that an input declared, as the same graph must give the same outline from any file.
var wellKnown = sync.OnceValue(func() *prefix.Table { return prefix.NewTable() })

// namespaceOf returns the bare start of an IRI in angle brackets. That is a well-known namespace, or else the host and
// up to two folders that look like no identifier: http://example.org/people/ for http://example.org/people/42/card#me.
func namespaceOf(iri []byte) []byte {
	if len(iri) < 2 {
		return nil // it could not be read
	}
	bare := iri[1:min(len(iri)-1, 1+maxNamespaceLength)]
	if known := wellKnown().NamespaceOf(string(bare)); known != "" {
		return bare[:len(known)]
	}
	end := bytes.IndexByte(bare, ':') + 1
	separators := "/#"
	if !bytes.HasPrefix(bare[end:], []byte("//")) {
		separators = ":" // urn:isbn:
	} else if host := bytes.IndexAny(bare[end+2:], "/#?"); host >= 0 {
		end += 2 + host + 1
	} else {
		return bare
	}
	for range 2 {
		length := bytes.IndexAny(bare[end:], separators)
		if length < 0 || end+length+1 == len(bare) || bytes.ContainsAny(bare[end:end+length], "0123456789%?(") {
			break
		}
		end, separators = end+length+1, "/" // a fragment after a second segment is mostly #me or #this
	}
	return bare[:end]
}

// A namespaceFinder follows the namespace of IRIs that come in order.
type namespaceFinder struct {
	namespace []byte
	// folder is the last IRI up to its last separator. An IRI that adds none has the same namespace.
	folder []byte
}

// moveTo reports whether an IRI's namespace may differ from that of the one before.
func (f *namespaceFinder) moveTo(iri []byte) (changed bool) {
	folder := iri[:bytes.LastIndexAny(iri, "/#:?")+1]
	if len(f.namespace) < len(folder) && len(folder) < len(iri)-1 && bytes.Equal(folder, f.folder) {
		return false
	}
	f.namespace, f.folder = append(f.namespace[:0], namespaceOf(iri)...), f.folder[:0]
	if len(f.namespace) < len(folder) && len(folder) < min(len(iri)-1, maxNamespaceLength) && !bytes.HasSuffix(folder, []byte("//")) {
		f.folder = append(f.folder, folder...)
	}
	return true
}
