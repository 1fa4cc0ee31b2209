package rdfxml

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

const (
	xmlNamespace      = "http://www.w3.org/XML/1998/namespace"
	attributeOverhead = 128 // bytes that an attribute costs beside its text
)

// A name is an XML name as written, with the namespace that its prefix stands for.
type name struct {
	prefix, local string
	namespace     value
}

func (n name) String() string {
	if n.prefix == "" {
		return n.local
	}
	return n.prefix + ":" + n.local
}

type attribute struct {
	name  name
	value value
}

type binding struct {
	prefix    string
	namespace value
}

type element struct {
	at             syntax.Position
	name           name
	attributes     []attribute // without namespace declarations
	base, language value
	shadowed       []binding
	held           int
}

// token returns the next token. For a start tag, the new element is the last of p.open.
// After the last element, the end of input gives a nil token.
func (p *parser) token() (xml.Token, error) {
	p.start = p.source.startToken()
	token, err := p.decoder.RawToken()
	if cause := p.source.err; cause != nil && cause != io.EOF { //nolint:errorlint // Only a bare EOF is an end.
		return nil, cause
	}
	if err != nil {
		return nil, p.tokenError(err)
	}
	switch token := token.(type) {
	case xml.StartElement:
		err = p.push(token)
	case xml.EndElement:
		err = p.pop(token)
	}
	return token, err
}

func (p *parser) tokenError(err error) error {
	switch malformed, ok := errors.AsType[*xml.SyntaxError](err); {
	case ok:
		return p.source.at.Errorf("malformed XML: %.200s", malformed.Msg)
	case !errors.Is(err, io.EOF):
		return p.start.Errorf("%.200s", err)
	case len(p.open) > 0:
		return p.source.at.Errorf("the document is truncated: <%.60s> is not closed", p.open[len(p.open)-1].name)
	}
	return nil
}

// child returns the next child of the open element, or nil at its end. No text may come between.
func (p *parser) child() (*element, error) {
	for {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case nil, xml.EndElement:
			return nil, nil
		case xml.StartElement:
			return p.open[len(p.open)-1], nil
		case xml.CharData:
			if text := bytes.Trim(token, whiteSpace); len(text) > 0 {
				return nil, p.start.Errorf("expected an element, found the text %.40q", text)
			}
		}
	}
}

// noMoreChildren consumes the end of the open element. The message is for a child that comes first.
func (p *parser) noMoreChildren(format string, arguments ...any) error {
	if extra, err := p.child(); extra == nil {
		return err
	}
	return p.start.Errorf(format, arguments...)
}

func (p *parser) push(tag xml.StartElement) error {
	if len(p.open) >= syntax.MaxNesting {
		return p.start.Errorf("elements are nested more than %d deep", syntax.MaxNesting)
	}
	e := &element{at: p.start, base: value{text: p.options.Base}}
	if len(p.open) > 0 {
		parent := p.open[len(p.open)-1]
		e.base, e.language = parent.base, parent.language
	}
	p.open = append(p.open, e)
	for i, a := range tag.Attr {
		v := value{a.Value, p.source.repairs[i+1]}
		switch {
		case a.Name.Space == "xmlns":
			p.bind(e, a.Name.Local, v)
		case a.Name == xml.Name{Local: "xmlns"}:
			p.bind(e, "", v)
		default:
			e.attributes = append(e.attributes, attribute{name{prefix: a.Name.Space, local: a.Name.Local}, v})
		}
	}
	e.name = name{prefix: tag.Name.Space, local: tag.Name.Local}
	if err := p.qualify(&e.name); err != nil {
		return err
	}
	e.name.namespace.repair = firstRepair(e.name.namespace.repair, p.source.repairs[0])
	if err := p.scopeAttributes(e); err != nil {
		return err
	}
	return p.hold(e, p.source.tokenLength+attributeOverhead*len(tag.Attr))
}

// hold charges bytes to an open element. Without it, each level of nesting could keep a term of the longest size.
func (p *parser) hold(e *element, size int) error {
	e.held += size
	if p.held += size; p.held > 2*p.options.LongestTerm+4<<20 {
		return e.at.Errorf("the open elements are too large together (a larger --memory raises the limit)")
	}
	return nil
}

func (p *parser) bind(e *element, prefix string, namespace value) {
	e.shadowed = append(e.shadowed, binding{prefix, p.namespaces[prefix]})
	p.namespaces[prefix] = namespace
	if prefix != "" && p.options.Declared != nil {
		p.options.Declared(prefix, namespace.text)
	}
}

func (p *parser) qualify(n *name) error {
	if strings.Contains(n.local, ":") {
		return p.start.Errorf("%.60q is not a qualified name", n)
	}
	if n.namespace = p.namespaces[n.prefix]; n.prefix != "" && n.namespace.text == "" {
		return p.start.Errorf("prefix %.60q is not declared", n.prefix)
	}
	return nil
}

// scopeAttributes gives the attributes their namespaces, and applies xml:base and xml:lang.
func (p *parser) scopeAttributes(e *element) error {
	seen := map[xml.Name]bool{}
	for i := range e.attributes {
		a := &e.attributes[i]
		if a.name.prefix != "" {
			if err := p.qualify(&a.name); err != nil {
				return err
			}
		}
		key := xml.Name{Space: a.name.namespace.text, Local: a.name.local}
		if seen[key] {
			return e.at.Errorf("attribute %.60s is repeated", a.name)
		}
		seen[key] = true
		switch key {
		case xml.Name{Space: xmlNamespace, Local: "lang"}:
			e.language = a.value
		case xml.Name{Space: xmlNamespace, Local: "base"}:
			e.base = resolve(e.base, a.value)
			if err := p.hold(e, len(e.base.text)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) pop(tag xml.EndElement) error {
	closing := name{prefix: tag.Name.Space, local: tag.Name.Local}
	if len(p.open) == 0 {
		return p.start.Errorf("</%.60s> closes no element", closing)
	}
	last := len(p.open) - 1
	e := p.open[last]
	if closing.prefix != e.name.prefix || closing.local != e.name.local {
		return p.start.Errorf("<%.60s> of line %d is closed by </%.60s>", e.name, e.at.Line, closing)
	}
	restore(p.namespaces, e.shadowed)
	p.open[last] = nil
	p.open, p.held = p.open[:last], p.held-e.held
	return nil
}

func restore(namespaces map[string]value, shadowed []binding) {
	for _, b := range slices.Backward(shadowed) {
		if b.namespace.text == "" {
			delete(namespaces, b.prefix)
		} else {
			namespaces[b.prefix] = b.namespace
		}
	}
}

const rdfNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

// rdf returns the local name if it is in the RDF namespace, and else nothing.
func (n name) rdf() string {
	if n.namespace.text != rdfNamespace {
		return ""
	}
	return n.local
}

// isReserved covers the grammar's coreSyntaxTerms and oldTerms.
func (n name) isReserved() bool {
	switch n.rdf() {
	case "RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "aboutEach", "aboutEachPrefix", "bagID":
		return true
	}
	return false
}

// rdfAttributes are an element's attributes by their role. An absent one is nil.
type rdfAttributes struct {
	id, about, nodeID, resource, datatype, parseType *value
	properties                                       []attribute
}

// classify sorts the attributes. Of the reserved names, only those allowed may occur.
func (e *element) classify(allowed ...string) (rdfAttributes, error) {
	var roles rdfAttributes
	for i := range e.attributes {
		n, v := e.attributes[i].name, &e.attributes[i].value
		if written := n.String(); len(written) >= 3 && strings.EqualFold(written[:3], "xml") {
			continue
		}
		if n.prefix == "" && slices.Contains([]string{"ID", "about", "resource", "parseType", "type"}, n.local) {
			n.namespace.text = rdfNamespace // as documents from before 2001 have them
		}
		if (n.isReserved() || n.rdf() == "li" || n.rdf() == "Description") && !slices.Contains(allowed, n.local) {
			return roles, e.at.Errorf("attribute %.60s is not allowed on <%.60s>", n, e.name)
		}
		switch n.rdf() {
		case "ID":
			roles.id = v
		case "about":
			roles.about = v
		case "nodeID":
			roles.nodeID = v
		case "resource":
			roles.resource = v
		case "datatype":
			roles.datatype = v
		case "parseType":
			roles.parseType = v
		default:
			roles.properties = append(roles.properties, attribute{n, *v})
		}
	}
	return roles, nil
}

// describeObject reports whether the attributes of a property element make its object a resource.
func (a rdfAttributes) describeObject() bool {
	return a.resource != nil || a.nodeID != nil || len(a.properties) > 0
}
