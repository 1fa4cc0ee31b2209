package term

// AllowedInIRI reports whether an IRI may hold r, be it raw or escaped. The
// rule is the grammar's IRIREF, which is looser than RFC 3987, as dumps are.
func AllowedInIRI(r rune) bool {
	switch r {
	case '<', '>', '"', '{', '}', '|', '^', '`', '\\':
		return false
	}
	return r > ' '
}

// HasScheme reports whether an IRI, given without its opening bracket, is absolute.
func HasScheme(iri []byte) bool {
	if len(iri) > 4 && string(iri[:4]) == "http" && iri[4] == ':' {
		return true
	}
	for i, c := range iri {
		switch {
		case IsLetter(c):
		case i == 0:
			return false
		case !IsDigit(c) && c != '+' && c != '-' && c != '.':
			return c == ':'
		}
	}
	return false
}
