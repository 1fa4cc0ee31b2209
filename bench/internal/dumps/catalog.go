package dumps

const (
	shopTerm     = "<http://shop.example.org/vocabulary/"
	shopInstance = "<http://shop.example.org/instances/"
)

// A catalog has makers and people, then products with their offers and reviews.
type catalog struct {
	*generator
	makers, people   int
	serial           int // of the last offer or review
	product, subject text
}

func newCatalog(g *generator, triples int) *catalog {
	return &catalog{generator: g, makers: triples/5000 + 1, people: triples/400 + 1}
}

func (c *catalog) write() {
	for i := range c.makers {
		c.writeMaker(i)
	}
	for i := range c.people {
		c.writePerson(i)
	}
	for i := 0; !c.done(); i++ {
		c.writeProduct(i)
		for range c.random.IntN(8) {
			c.writeOffer()
		}
		for range c.random.IntN(4) {
			c.writeReview()
		}
	}
}

func (c *catalog) writeMaker(i int) {
	c.subject = c.subject[:0].numbered(shopInstance+"Maker", i)
	c.end(c.begin(c.subject, rdfType).add(shopTerm + "Maker>"))
	c.end(c.phrase(c.begin(c.subject, rdfsLabel), 2))
}

func (c *catalog) writePerson(i int) {
	c.subject = c.subject[:0].numbered(shopInstance+"Person", i)
	c.end(c.begin(c.subject, rdfType).add(shopTerm + "Person>"))
	c.end(c.phrase(c.begin(c.subject, shopTerm+"name>"), 2))
	if !c.oneIn(3) {
		c.end(c.date(c.begin(c.subject, shopTerm+"born>")))
	}
}

func (c *catalog) writeProduct(i int) {
	c.product = c.product[:0].numbered(shopInstance+"Product", i)
	c.end(c.begin(c.product, rdfType).add(shopTerm + "Product>"))
	c.end(c.phrase(c.begin(c.product, rdfsLabel), 3))
	c.end(c.begin(c.product, shopTerm+"maker>").numbered(shopInstance+"Maker", c.random.IntN(c.makers)))
	for _, measure := range [...]string{shopTerm + "measure0>", shopTerm + "measure1>", shopTerm + "measure2>", shopTerm + "measure3>"} {
		if !c.oneIn(4) {
			c.end(c.begin(c.product, measure).integer(c.random.IntN(2000)))
		}
	}
}

func (c *catalog) writeOffer() {
	c.serial++
	c.subject = c.subject[:0].numbered(shopInstance+"Offer", c.serial)
	c.end(c.begin(c.subject, rdfType).add(shopTerm + "Offer>"))
	c.end(c.begin(c.subject, shopTerm+"product>").join(c.product))
	c.end(c.begin(c.subject, shopTerm+"price>").decimal(c.random.Float64() * 5000))
	c.end(c.date(c.begin(c.subject, shopTerm+"validTo>")))
}

func (c *catalog) writeReview() {
	c.serial++
	c.subject = c.subject[:0].numbered(shopInstance+"Review", c.serial)
	c.end(c.begin(c.subject, rdfType).add(shopTerm + "Review>"))
	c.end(c.begin(c.subject, shopTerm+"reviewOf>").join(c.product))
	c.end(c.begin(c.subject, shopTerm+"reviewer>").numbered(shopInstance+"Person", c.random.IntN(c.people)))
	c.end(c.paragraph(c.begin(c.subject, shopTerm+"text>")))
	if !c.oneIn(3) {
		c.end(c.begin(c.subject, shopTerm+"rating>").integer(c.random.IntN(10)))
	}
}
