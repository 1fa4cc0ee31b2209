package rdfxml

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

func rdfTerm(local string) value { return value{text: "<" + rdfNamespace + local + ">"} }

// An arc is a statement that waits for its object. If id is not empty, it names the reification.
type arc struct{ subject, predicate, id value }

func (p *parser) doc() error {
	root, err := p.child()
	switch {
	case err != nil:
		return err
	case root == nil:
		return p.source.at.Errorf("the document is truncated: it has no element")
	case root.name.rdf() == "RDF":
		err = p.nodeElementList(root)
	default:
		_, err = p.nodeElement(root)
	}
	if err != nil {
		return err
	}
	return p.noMoreChildren("an element follows the end of the document")
}

func (p *parser) nodeElementList(root *element) error {
	a, err := root.classify()
	if err != nil {
		return err
	}
	if len(a.properties) > 0 {
		return root.at.Errorf("attribute %.60s is not allowed on <%.60s>", a.properties[0].name, root.name)
	}
	for {
		e, err := p.child()
		if e == nil {
			return err
		}
		if _, err := p.nodeElement(e); err != nil {
			return err
		}
	}
}

func (p *parser) nodeElement(e *element) (subject value, err error) {
	if e.name.isReserved() || e.name.rdf() == "li" {
		return subject, e.at.Errorf("<%.60s> is not allowed as a node element", e.name)
	}
	a, err := e.classify("ID", "about", "nodeID")
	if err != nil {
		return subject, err
	}
	if subject, err = p.node(e, a.id, a.about, a.nodeID); err != nil {
		return subject, err
	}
	if e.name.rdf() != "Description" {
		class, err := p.nameIRI(e, e.name)
		if err != nil {
			return subject, err
		}
		if err := p.triple(subject, value{text: term.RDFType}, class); err != nil {
			return subject, err
		}
	}
	if err := p.propertyAttrs(e, subject, a.properties); err != nil {
		return subject, err
	}
	return subject, p.propertyEltList(e, subject)
}

// node returns the resource that at most one of three attributes names.
func (p *parser) node(e *element, id, reference, nodeID *value) (value, error) {
	switch {
	case id != nil && reference != nil, nodeID != nil && (id != nil || reference != nil):
		return value{}, e.at.Errorf("<%.60s> names its resource twice", e.name)
	case id != nil:
		return p.idAttr(e, *id)
	case reference != nil:
		return p.iri(e, *reference)
	case nodeID != nil:
		return p.nodeIDAttr(e, *nodeID)
	}
	return p.freshBlank(), nil
}

func (p *parser) propertyAttrs(e *element, subject value, properties []attribute) error {
	for _, a := range properties {
		predicate, err := p.nameIRI(e, a.name)
		if err != nil {
			return err
		}
		var object value
		if predicate.text == term.RDFType {
			object, err = p.iri(e, a.value)
		} else {
			object, err = p.literal(e, a.value, nil)
		}
		if err != nil {
			return err
		}
		if err := p.triple(subject, predicate, object); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) propertyEltList(parent *element, subject value) error {
	if err := p.hold(parent, len(subject.text)); err != nil {
		return err
	}
	for members := int64(0); ; {
		e, err := p.child()
		if e == nil {
			return err
		}
		if e.name.isReserved() || e.name.rdf() == "Description" {
			return e.at.Errorf("<%.60s> is not allowed as a property element", e.name)
		}
		n := e.name
		if n.rdf() == "li" {
			members++
			n.local = "_" + strconv.FormatInt(members, 10)
		}
		predicate, err := p.nameIRI(e, n)
		if err != nil {
			return err
		}
		if err := p.propertyElt(e, arc{subject: subject, predicate: predicate}); err != nil {
			return err
		}
	}
}

func (p *parser) propertyElt(e *element, to arc) error {
	a, err := e.classify("ID", "nodeID", "resource", "datatype", "parseType")
	if err == nil && a.id != nil {
		to.id, err = p.idAttr(e, *a.id)
	}
	if err == nil {
		err = p.hold(e, len(to.predicate.text)+len(to.id.text))
	}
	switch {
	case err != nil:
		return err
	case a.parseType != nil && (a.describeObject() || a.datatype != nil):
		return e.at.Errorf("rdf:parseType allows no other attribute than rdf:ID")
	case a.datatype != nil && a.describeObject():
		return e.at.Errorf("rdf:datatype allows no other attribute than rdf:ID")
	case a.describeObject():
		return p.emptyPropertyElt(e, to, a)
	case a.parseType == nil:
		return p.literalPropertyElt(e, to, a.datatype)
	case a.parseType.text == "Resource":
		return p.parseTypeResourcePropertyElt(e, to)
	case a.parseType.text == "Collection":
		return p.parseTypeCollectionPropertyElt(to)
	}
	return p.parseTypeLiteralPropertyElt(e, to)
}

// literalPropertyElt gives way to resourcePropertyElt if an element comes before any text.
func (p *parser) literalPropertyElt(e *element, to arc, datatype *value) error {
	var text strings.Builder
	var lexical value
	for {
		token, err := p.token()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.CharData:
			if text.Len()+len(token) > p.options.LongestTerm {
				return p.source.tooLong(e.at)
			}
			text.Write(token)
			lexical.repair = firstRepair(lexical.repair, p.source.repairs[0])
		case xml.StartElement:
			if datatype != nil || strings.Trim(text.String(), whiteSpace) != "" {
				return p.start.Errorf(`the literal in <%.60s> holds an element, which needs rdf:parseType="Literal"`, e.name)
			}
			text.Reset()
			return p.resourcePropertyElt(e, to)
		case xml.EndElement:
			lexical.text = text.String()
			object, err := p.literal(e, lexical, datatype)
			if err != nil {
				return err
			}
			return p.complete(to, object)
		}
	}
}

func (p *parser) resourcePropertyElt(e *element, to arc) error {
	object, err := p.nodeElement(p.open[len(p.open)-1])
	if err != nil {
		return err
	}
	if err := p.complete(to, object); err != nil {
		return err
	}
	return p.noMoreChildren("<%.60s> holds more than one node element", e.name)
}

func (p *parser) emptyPropertyElt(e *element, to arc, a rdfAttributes) error {
	object, err := p.node(e, nil, a.resource, a.nodeID)
	if err != nil {
		return err
	}
	if err := p.complete(to, object); err != nil {
		return err
	}
	if err := p.propertyAttrs(e, object, a.properties); err != nil {
		return err
	}
	return p.noMoreChildren("<%.60s> must be empty, since its attributes give its object", e.name)
}

func (p *parser) parseTypeResourcePropertyElt(e *element, to arc) error {
	object := p.freshBlank()
	if err := p.complete(to, object); err != nil {
		return err
	}
	return p.propertyEltList(e, object)
}

func (p *parser) parseTypeCollectionPropertyElt(to arc) error {
	for {
		e, err := p.child()
		if err != nil {
			return err
		}
		if e == nil {
			return p.complete(to, rdfTerm("nil"))
		}
		cell := p.freshBlank()
		if err := p.complete(to, cell); err != nil {
			return err
		}
		member, err := p.nodeElement(e)
		if err != nil {
			return err
		}
		if err := p.triple(cell, rdfTerm("first"), member); err != nil {
			return err
		}
		to = arc{subject: cell, predicate: rdfTerm("rest")}
	}
}

func (p *parser) parseTypeLiteralPropertyElt(e *element, to arc) error {
	lexical, err := p.canonicalContent(e)
	if err != nil {
		return err
	}
	object, err := p.literal(e, lexical, &value{text: rdfNamespace + "XMLLiteral"})
	if err != nil {
		return err
	}
	return p.complete(to, object)
}

// complete emits an arc's triple, and its reification if it has one.
func (p *parser) complete(to arc, object value) error {
	if err := p.triple(to.subject, to.predicate, object); err != nil || to.id.text == "" {
		return err
	}
	parts := [...]value{rdfTerm("Statement"), to.subject, to.predicate, object}
	for i, property := range [...]string{"type", "subject", "predicate", "object"} {
		if err := p.triple(to.id, rdfTerm(property), parts[i]); err != nil {
			return err
		}
	}
	return nil
}
