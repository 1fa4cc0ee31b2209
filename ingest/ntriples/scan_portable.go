//go:build !amd64 || purego

package ntriples

func scanIRI(text []byte) (length int, ascii bool) { return scanIRIWords(text) }

func scanString(text []byte) (length int, ascii bool) { return scanStringWords(text) }
