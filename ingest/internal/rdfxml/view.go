package rdfxml

import "unsafe"

// A literal may take an eighth of the memory budget, which leaves no room to
// copy it at each change between string and bytes.

// view returns the bytes of a string, which must only be read.
func view(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

// freeze returns bytes that will not change again as a string.
func freeze(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }
