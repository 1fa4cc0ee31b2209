package rows

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A Row is a type that consists of uint64 fields alone. Writers and sorters check that.
type Row = comparable

// Fields returns the number of fields in an R. It panics if R is no Row.
func Fields[R Row]() int {
	fields := countFields(reflect.TypeFor[R]())
	if fields > MaxFields || 8*fields != memory.SizeOf[R]() {
		panic(fmt.Sprintf("%v is not made of up to %d uint64 fields", reflect.TypeFor[R](), MaxFields))
	}
	return fields
}

func countFields(t reflect.Type) (count int) {
	switch t.Kind() {
	case reflect.Uint64:
		return 1
	case reflect.Array:
		return t.Len() * countFields(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			count += countFields(field.Type)
		}
	default:
	}
	return count
}

// Words returns the fields of a row, for code that works on rows of any type.
func Words[R Row](row *R) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(row)), unsafe.Sizeof(*row)/8)
}

func first[R Row](row *R) uint64 { return *(*uint64)(unsafe.Pointer(row)) }

// Less reports whether row a sorts before b.
func Less[R Row](a, b *R) bool { return LessWords(Words(a), Words(b)) }

// LessWords reports whether the fields a sort before as many leading fields of b.
func LessWords(a, b []uint64) bool {
	for field, value := range a {
		if value != b[field] {
			return value < b[field]
		}
	}
	return false
}
