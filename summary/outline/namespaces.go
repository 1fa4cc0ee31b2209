package outline

import (
	"bytes"
	"cmp"
	"iter"
	"slices"
	"strings"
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
	// shared has the folder that all IRIs of each have in common, which may say more: http://www.w3.org/2006/03/wn/ for http://www.w3.org/.
	shared []string
	mutex  sync.Mutex
}

// A namespaceCursor numbers the namespaces of IRIs that come in order, for one worker. It must be closed.
type namespaceCursor struct {
	all    *namespaces
	finder namespaceFinder
	number uint64
	known  bool
	shared []string
}

func (n *namespaces) cursor() *namespaceCursor {
	return &namespaceCursor{all: n, shared: make([]string, len(n.iris))}
}

func (c *namespaceCursor) numberOf(iri []byte) (number uint64, known bool) {
	if c.finder.moveTo(iri) && len(iri) > 0 {
		if c.number, c.known = c.all.numbers[string(c.finder.namespace)]; c.known {
			bare := bytes.TrimSuffix(iri[1:min(len(iri)-1, 1+maxNamespaceLength)], []byte("/"))
			folder := bare[:max(bytes.LastIndexAny(bare, "/#")+1, min(len(c.finder.namespace), len(bare)))]
			narrow(&c.shared[c.number], string(folder))
		}
	}
	return c.number, c.known
}

// narrow cuts a folder, unless it is still empty, to the one that it has in common with another.
func narrow(folder *string, other string) {
	if *folder == "" {
		*folder = other
	} else if other != "" && !strings.HasPrefix(other, *folder) {
		common := (*folder)[:extsort.CommonPrefix([]byte(*folder), []byte(other))]
		*folder = common[:strings.LastIndexAny(common, "/#:")+1]
	}
}

func (c *namespaceCursor) close() {
	c.all.mutex.Lock()
	defer c.all.mutex.Unlock()
	for number, folder := range c.shared {
		narrow(&c.all.shared[number], folder)
	}
}

// text returns a namespace as it is shown. A well-known one stays as it is.
func (n *namespaces) text(number uint64) string {
	if iri := n.iris[number]; len(n.shared[number]) <= len(iri) || wellKnown().NamespaceOf(iri) == iri {
		return iri
	}
	return n.shared[number]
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
	n.shared = make([]string, len(n.iris))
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
