package schema

// Thresholds say what is rare. The zero Thresholds call nothing rare.
type Thresholds struct {
	MinSupport    uint64
	MinConfidence float64
}

func (t Thresholds) rare(count, of uint64) bool {
	return count < t.MinSupport || float64(count)/float64(of) < t.MinConfidence
}

// drops reports whether a case is left out of a constraint. It must be rare, and
// the cases that stay must make up the confidence asked for, and at least half.
func (t Thresholds) drops(count, staying, of uint64) bool {
	return t.rare(count, of) && float64(staying)/float64(of) >= max(t.MinConfidence, 0.5)
}
