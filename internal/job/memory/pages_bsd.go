//go:build unix && !linux

package memory

const mapLazily = 0

func preferHugePages([]byte) {}
