package rdfxml

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// A canonicalizer writes Exclusive XML Canonicalization, with comments.
type canonicalizer struct {
	text     strings.Builder
	longest  int
	repair   *syntax.Error
	rendered map[string]value // the declarations in force in the output
	shadowed [][]binding      // for each open element
}

// canonicalContent consumes the content and the end tag of e.
func (p *parser) canonicalContent(e *element) (value, error) {
	c := canonicalizer{longest: p.options.LongestTerm, rendered: map[string]value{}}
	for c.text.Len() <= c.longest {
		token, err := p.token()
		if err != nil {
			return value{}, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			c.startTag(p.open[len(p.open)-1])
		case xml.EndElement:
			last := len(c.shadowed) - 1
			if last < 0 {
				return value{c.text.String(), c.repair}, nil
			}
			restore(c.rendered, c.shadowed[last])
			c.shadowed = c.shadowed[:last]
			c.write("</", name{prefix: token.Name.Space, local: token.Name.Local}.String(), ">")
		case xml.CharData:
			c.write(textEscaper.Replace(string(token)))
		case xml.Comment:
			c.write("<!--", string(token), "-->")
		case xml.ProcInst:
			c.write("<?", token.Target)
			if len(token.Inst) > 0 {
				c.write(" ", string(token.Inst))
			}
			c.write("?>")
		}
		c.repair = firstRepair(c.repair, p.source.repairs[0])
	}
	return value{}, p.source.tooLong(e.at)
}

// write stops once the text is too long, which ends canonicalContent.
func (c *canonicalizer) write(parts ...string) {
	for _, part := range parts {
		if c.text.Len() <= c.longest {
			c.text.WriteString(part)
		}
	}
}

func (c *canonicalizer) startTag(e *element) {
	c.write("<", e.name.String())
	used := []name{e.name}
	for _, a := range e.attributes {
		if a.name.prefix != "" {
			used = append(used, a.name)
		}
	}
	slices.SortFunc(used, func(a, b name) int { return cmp.Compare(a.prefix, b.prefix) })
	var shadowed []binding
	for _, n := range used {
		if n.prefix == "xml" || c.rendered[n.prefix].text == n.namespace.text {
			continue
		}
		shadowed = append(shadowed, binding{n.prefix, c.rendered[n.prefix]})
		c.rendered[n.prefix] = n.namespace
		c.attribute(strings.TrimSuffix("xmlns:"+n.prefix, ":"), n.namespace)
	}
	c.shadowed = append(c.shadowed, shadowed)
	slices.SortFunc(e.attributes, func(a, b attribute) int {
		return cmp.Or(cmp.Compare(a.name.namespace.text, b.name.namespace.text), cmp.Compare(a.name.local, b.name.local))
	})
	for _, a := range e.attributes {
		c.attribute(a.name.String(), a.value)
	}
	c.write(">")
}

func (c *canonicalizer) attribute(name string, v value) {
	c.write(" ", name, `="`, attributeEscaper.Replace(v.text), `"`)
	c.repair = firstRepair(c.repair, v.repair)
}
