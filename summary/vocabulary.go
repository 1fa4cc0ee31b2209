package summary

// The terms that a summary adds to the data's own, and the starts of such terms.
// Its subjects sort as blocks, then edges, then HeaderSubject.
const (
	Namespace     = "<urn:rdfsum:"
	BlockPrefix   = Namespace + "block:"
	GroupPrefix   = Namespace + "group:" // in an outline
	EdgePrefix    = Namespace + "edge:"
	HeaderSubject = Namespace + "summary>"

	SizePredicate     = Namespace + "size>"
	DatatypePredicate = Namespace + "datatype>"
	NamePredicate     = Namespace + "name>"
	MemberPredicate   = Namespace + "member>"
	TriplesPredicate  = Namespace + "triples>"
)
