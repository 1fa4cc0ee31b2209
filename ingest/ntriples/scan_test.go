package ntriples

import (
	"bytes"
	"testing"
)

var scans = []struct {
	name  string
	scan  func([]byte) (int, bool)
	stops func(byte) bool
}{
	{"scanIRI", scanIRI, stopsIRI},
	{"scanIRIWords", scanIRIWords, stopsIRI},
	{"scanString", scanString, stopsString},
	{"scanStringWords", scanStringWords, stopsString},
}

func checkScans(t *testing.T, text []byte) {
	for _, test := range scans {
		wantLength, wantASCII := scanBytes(text, 0, 0, test.stops)
		if length, ascii := test.scan(text); length != wantLength || ascii != wantASCII {
			t.Fatalf("%s(%q) = %d, %t; want %d, %t", test.name, text, length, ascii, wantLength, wantASCII)
		}
	}
}

func TestScansJudgeEveryByteAtEveryPosition(t *testing.T) {
	for _, length := range []int{1, 7, 8, 9, 31, 32, 33, 64, 75} {
		for position := range length {
			text := bytes.Repeat([]byte{'a'}, length)
			for c := range 256 {
				text[position] = byte(c)
				checkScans(t, text)
			}
		}
	}
}

func TestScansIgnoreWhatFollowsTheStop(t *testing.T) {
	const length = 75
	for stop := range length {
		for high := range length {
			text := bytes.Repeat([]byte{'a'}, length)
			text[length-1] = '"'
			text[stop], text[high] = '"', 0xC3
			checkScans(t, text)
		}
	}
}
