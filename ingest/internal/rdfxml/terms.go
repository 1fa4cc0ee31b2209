package rdfxml

import (
	"strconv"
	"strings"
	"unsafe"

	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// maxIDs bounds the memory of the check for a repeated rdf:ID. Later ones are compared with these only.
const maxIDs = 1 << 16

func resolve(base, reference value) value {
	if base.text == "" || term.HasScheme([]byte(reference.text)) {
		return reference
	}
	return value{string(syntax.AppendResolved(nil, base.text, []byte(reference.text))), firstRepair(base.repair, reference.repair)}
}

// iri returns the term for a reference, resolved against the element's base.
func (p *parser) iri(e *element, reference value) (value, error) {
	v := resolve(e.base, reference)
	canonical := append(make([]byte, 0, len(v.text)+2), '<')
	for _, c := range []byte(v.text) {
		switch {
		case term.AllowedInIRI(rune(c)):
			canonical = append(canonical, c)
			continue
		case p.options.Repaired == nil:
			return value{}, e.at.Errorf("an IRI may not hold %q", c)
		case v.repair == nil:
			v.repair = e.at.Errorf(syntax.RepairedIRICharacter)
		}
		if canonical = syntax.AppendInIRI(canonical, rune(c)); len(canonical) > p.options.LongestTerm {
			return value{}, p.source.tooLong(e.at)
		}
	}
	if !term.HasScheme(canonical[1:]) {
		return value{}, e.at.Errorf("IRI %.60q is relative, and there is no base", v.text)
	}
	return value{string(append(canonical, '>')), v.repair}, nil
}

// nameIRI returns the IRI that an element's or attribute's name stands for.
func (p *parser) nameIRI(e *element, n name) (value, error) {
	if n.namespace.text == "" {
		return value{}, e.at.Errorf("%.60q has no namespace, as RDF/XML requires", n)
	}
	v := value{n.namespace.text + n.local, n.namespace.repair}
	if !term.HasScheme([]byte(v.text)) {
		if p.options.Repaired == nil {
			return value{}, e.at.Errorf("namespace %.60q is a relative IRI", n.namespace.text)
		}
		v.repair = firstRepair(v.repair, e.at.Errorf(syntax.RepairedRelativeIRI))
	}
	return p.iri(e, v)
}

func (p *parser) idAttr(e *element, id value) (value, error) {
	if !isNCName(id.text) {
		return value{}, e.at.Errorf("rdf:ID %.60q is not an XML name", id.text)
	}
	iri, err := p.iri(e, value{"#" + id.text, id.repair})
	if err != nil || p.options.Repaired != nil {
		return iri, err
	}
	key := naming.Of(view(iri.text))
	if _, repeated := p.ids[key]; repeated {
		return value{}, e.at.Errorf("rdf:ID %.60q is repeated", id.text)
	}
	if len(p.ids) < maxIDs {
		p.ids[key] = struct{}{}
	}
	return iri, nil
}

func (p *parser) nodeIDAttr(e *element, id value) (value, error) {
	if !isNCName(id.text) {
		return value{}, e.at.Errorf("rdf:nodeID %.60q is not an XML name", id.text)
	}
	if strings.HasSuffix(id.text, ".") {
		// A label cannot end in a dot. No XML name starts with a digit, so this one is free.
		id.text = "0" + id.text + "_"
	}
	return value{"_:" + p.options.BlankPrefix + id.text, id.repair}, nil
}

func (p *parser) freshBlank() value {
	p.blanks++
	return value{text: "_:" + p.options.FreshPrefix + strconv.FormatUint(p.blanks, 10)}
}

// literal returns the term for a lexical form with a datatype or, if that is nil, the element's language.
func (p *parser) literal(e *element, lexical value, datatype *value) (value, error) {
	canonical := term.AppendString(make([]byte, 0, len(lexical.text)+128), view(lexical.text))
	if datatype != nil {
		iri, err := p.iri(e, *datatype)
		if err != nil {
			return value{}, err
		}
		if term.NeedsLanguage([]byte(iri.text)) {
			return value{}, e.at.Errorf("datatype %s is only for literals with xml:lang", iri.text)
		}
		return value{freeze(term.AppendDatatype(canonical, []byte(iri.text))), firstRepair(lexical.repair, iri.repair)}, nil
	}
	tag := e.language
	if tag.text == "" {
		return value{freeze(canonical), lexical.repair}, nil
	}
	if p.options.Repaired != nil && strings.Contains(tag.text, "_") {
		tag = value{strings.ReplaceAll(tag.text, "_", "-"), firstRepair(tag.repair, e.at.Errorf(syntax.RepairedLanguage))}
	}
	if !isLanguageTag(tag.text) {
		return value{}, e.at.Errorf("xml:lang %.60q is not a language tag", e.language.text)
	}
	return value{freeze(term.AppendLanguage(canonical, []byte(tag.text))), firstRepair(lexical.repair, tag.repair)}, nil
}

func isLanguageTag(tag string) bool {
	first := true
	for subtag := range strings.SplitSeq(tag, "-") {
		for _, c := range []byte(subtag) {
			if !term.IsLetter(c) && (first || !term.IsDigit(c)) {
				return false
			}
		}
		if subtag == "" || first && len(subtag) > term.LongestLanguage {
			return false
		}
		first = false
	}
	return true
}

// A literal may take an eighth of the memory budget, which leaves no room to
// copy it at each change between string and bytes.

// view returns the bytes of a string, which must only be read.
func view(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

// freeze returns bytes that will not change again as a string.
func freeze(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }
