package dumps

import "math"

// A skew is a distribution over [0, n), about proportional to 1/(rank+1).
type skew struct {
	n       int
	logBase float64
}

func newSkew(n int) skew { return skew{n: n, logBase: math.Log(float64(n + 1))} }

// rank maps a fraction in [0, 1) to the whole part of (n+1)^fraction, less one.
func (s skew) rank(fraction float64) int {
	// Exp is several times as fast as Pow and differs from it only in the last
	// bits, which matter only next to a whole number.
	const tolerance = 1e-12
	power := math.Exp(fraction * s.logBase)
	whole := int(power * (1 - tolerance))
	if whole != int(power*(1+tolerance)) {
		whole = int(math.Pow(float64(s.n+1), fraction))
	}
	return min(s.n, whole) - 1
}

func (g *generator) draw(s skew) int { return s.rank(g.random.Float64()) }

func (g *generator) oneIn(n int) bool { return g.random.IntN(n) == 0 }

// scramble hashes i to 31 bits, for what must be the same at every mention of i.
func scramble(i int) int {
	x := uint64(i+1) * 0x9E3779B97F4A7C15
	x ^= x >> 29
	return int(x * 0xBF58476D1CE4E5B9 >> 33)
}
