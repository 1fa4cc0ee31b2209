package dumps

const (
	ontology           = "<http://kb.example.org/ontology/"
	classCount         = 300
	topClasses         = 20
	propertyCount      = 900
	propertiesPerClass = 14
	// An entity's class follows from its number modulo classPeriod, so that a
	// property can keep to one range.
	classPeriod = 1024
)

// An encyclopedia has entities of many classes, each with a random share of
// its class's properties.
type encyclopedia struct {
	*generator
	entities                     int
	classes                      [classPeriod]int
	properties                   [propertyCount]string
	integers, fanOut, popularity skew
	subject, blank               text
}

func newEncyclopedia(g *generator, triples int) *encyclopedia {
	e := &encyclopedia{generator: g, entities: triples/9 + 2, integers: newSkew(1000000), fanOut: newSkew(4)}
	e.popularity = newSkew(e.entities/classPeriod + 1)
	classRanks := newSkew(classCount)
	for i := range e.classes {
		e.classes[i] = g.draw(classRanks)
	}
	for i := range e.properties {
		e.properties[i] = string(text{}.numbered(ontology+"property", i))
	}
	return e
}

func (e *encyclopedia) write() {
	for i := 0; !e.done(); i++ {
		e.subject = e.entity(e.subject[:0], i)
		class := e.classes[i%classPeriod]
		e.writeClasses(class)
		e.writeNames()
		for nth := range e.random.IntN(11) {
			if !e.oneIn(25) {
				e.writeProperty(scramble(class*propertiesPerClass+nth)%propertyCount, i*propertiesPerClass+nth)
			}
		}
	}
}

func (e *encyclopedia) entity(t text, i int) text {
	first, second := e.words[scramble(i)%wordCount], e.words[scramble(i+e.entities)%wordCount]
	return t.add("<http://kb.example.org/resource/").add(first).add("_").add(second).numbered("_", i%1000)
}

func (e *encyclopedia) writeClasses(class int) {
	if e.oneIn(50) {
		return
	}
	e.end(e.begin(e.subject, rdfType).numbered(ontology+"Class", class))
	if class > topClasses {
		e.end(e.begin(e.subject, rdfType).numbered(ontology+"Class", class%topClasses))
	}
}

func (e *encyclopedia) writeNames() {
	languages := [...]string{"@en", "@en", "@de", "@fr"}
	label := e.phrase(e.begin(e.subject, rdfsLabel), 2)
	e.end(label.add(languages[e.random.IntN(len(languages))]))
	if e.oneIn(3) {
		e.end(e.paragraph(e.begin(e.subject, ontology+"abstract>")))
	}
}

// writeProperty gives the subject values of the kind that the property's number selects.
func (e *encyclopedia) writeProperty(property, blankNumber int) {
	predicate := e.properties[property]
	switch kind := property % 8; {
	case kind == 0:
		e.end(e.begin(e.subject, predicate).integer(e.draw(e.integers)))
	case kind == 1:
		e.end(e.date(e.begin(e.subject, predicate)))
	case kind == 2:
		e.end(e.phrase(e.begin(e.subject, predicate), 1+e.random.IntN(3)))
	case kind == 3:
		e.end(e.begin(e.subject, predicate).numbered("<http://web.example.com/page/", e.random.IntN(4*e.entities)))
	case kind == 4 && e.oneIn(4):
		e.blank = e.blank[:0].add("_:b").number(blankNumber)
		e.end(e.begin(e.subject, predicate).join(e.blank))
		e.end(e.begin(e.blank, ontology+"value>").integer(e.random.IntN(10000)))
	default:
		for range 1 + e.draw(e.fanOut) {
			target := scramble(property)%classPeriod + classPeriod*e.draw(e.popularity)
			e.end(e.entity(e.begin(e.subject, predicate), target))
		}
	}
}
