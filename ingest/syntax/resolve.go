package syntax

import (
	"bytes"
	"strings"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// AppendResolved appends a reference resolved against an absolute base, by section
// 5.2 of RFC 3986. Neither has brackets. One that has a scheme is kept as it is.
// Package net/url would also re-encode characters, which changes an IRI's identity.
func AppendResolved(iri []byte, base string, reference []byte) []byte {
	if term.HasScheme(reference) {
		return append(iri, reference...)
	}
	base, _, _ = strings.Cut(base, "#")
	if len(reference) == 0 || reference[0] == '#' {
		return append(append(iri, base...), reference...)
	}
	base, _, _ = strings.Cut(base, "?")
	if reference[0] == '?' {
		return append(append(iri, base...), reference...)
	}

	afterScheme := strings.IndexByte(base, ':') + 1
	pathStart := afterScheme + authorityLength([]byte(base[afterScheme:]))
	pathEnd := bytes.IndexAny(reference, "?#")
	if pathEnd < 0 {
		pathEnd = len(reference)
	}
	path, rest := reference[:pathEnd], reference[pathEnd:]
	switch authority := authorityLength(path); {
	case authority > 0:
		iri, path = append(append(iri, base[:afterScheme]...), path[:authority]...), path[authority:]
	case path[0] == '/':
		iri = append(iri, base[:pathStart]...)
	default:
		iri = append(iri, base[:pathStart]...)
		folder := base[pathStart:][:strings.LastIndexByte(base[pathStart:], '/')+1]
		if folder == "" && pathStart > afterScheme {
			folder = "/"
		}
		path = append([]byte(folder), path...)
	}
	return append(appendWithoutDots(iri, path), rest...)
}

// authorityLength measures the "//host" that a path may start with.
func authorityLength(path []byte) int {
	if !bytes.HasPrefix(path, []byte("//")) {
		return 0
	}
	if end := bytes.IndexByte(path[2:], '/'); end >= 0 {
		return 2 + end
	}
	return len(path)
}

func appendWithoutDots(iri, path []byte) []byte {
	if bytes.HasPrefix(path, []byte("/")) {
		iri, path = append(iri, '/'), path[1:]
	}
	root := len(iri)
	for more := true; more; {
		var segment []byte
		switch segment, path, more = bytes.Cut(path, []byte("/")); string(segment) {
		case ".":
		case "..":
			if len(iri) > root {
				iri = iri[:root+bytes.LastIndexByte(iri[root:len(iri)-1], '/')+1]
			}
		default:
			if iri = append(iri, segment...); more {
				iri = append(iri, '/')
			}
		}
	}
	return iri
}
