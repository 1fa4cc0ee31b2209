package rdfxml

import (
	"slices"
	"strings"
)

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
