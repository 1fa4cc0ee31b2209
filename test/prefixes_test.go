package test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/tables"
)

func wantPrefixes(t *testing.T, store *rdfsum.Store, want string) {
	t.Helper()
	manifest, err := engineOf(store).Manifest()
	check(t, err)
	if got := fmt.Sprint(manifest.Graph.Prefixes); got != want {
		t.Errorf("the store has the prefixes %s, want %s", got, want)
	}
}

func TestStoreKeepsDeclaredPrefixes(t *testing.T) {
	store := newStore(t, ample)
	ingestText(t, store, `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="x:d" xmlns:_u="x:u"><C r:about="x:s"/></r:RDF>`)
	wantPrefixes(t, store, "[{r http://www.w3.org/1999/02/22-rdf-syntax-ns#}]")

	ingestText(t, store, "@base <x:/> . @prefix a: <1/> . PREFIX : <x:2/> a:s a:p :o . @prefix a: <x:3/> . a:g { a:s a:p :o }")
	wantPrefixes(t, store, "[{a x:/1/} { x:2/}]")

	mustUpdate(t, store, rdfsum.Changes{
		Delete: fileWith(t, "@prefix d: <x:3/> . d:s d:p <x:2/o> ."), Add: fileWith(t, "@prefix a: <x:4/> . @prefix b: <x:5/> . a:s a:p b:o ."),
	})
	wantPrefixes(t, store, "[{a x:/1/} { x:2/} {b x:5/}]")

	engineOf(store).SetPolicy(switchEarly)
	if !mustUpdate(t, store, rdfsum.Changes{Add: fileWith(t, "@prefix c: <x:6/> . c:s c:p ("+strings.Repeat("1 ", 20)+") .")}).Folded {
		t.Error("the update did not fold")
	}
	wantPrefixes(t, store, "[{a x:/1/} { x:2/} {b x:5/} {c x:6/}]")

	ingestText(t, store, "<x:s> <x:p> <x:o> .\n")
	wantPrefixes(t, store, "[]")
}

func TestBadPrefixesAreOptionErrors(t *testing.T) {
	store := storeOf(t, ample, paperGraph())
	for name, namespace := range map[string]string{"a=x:": "x:", "1": "x:", "a": "relative", "b": "x:> . <y:"} {
		options := rdfsum.SchemaOptions{Format: rdfsum.SchemaSHACL, Prefixes: map[string]string{name: namespace}}
		if _, err := store.Schema(t.Context(), io.Discard, options); !errors.Is(err, rdfsum.ErrOption) {
			t.Errorf("%s=%s gives %v", name, namespace, err)
		}
	}
}

func TestImpossiblePrefixIsDamage(t *testing.T) {
	fs := vfs.NewMem()
	store, err := createOn(fs)
	check(t, err)
	ingestText(t, store, "<x:s> <x:p> <x:o> .\n")
	check(t, engineOf(store).Run(t.Context(), func(tx *tables.Tx) error {
		manifest := tx.Manifest()
		manifest.Graph.Prefixes = []prefix.Binding{{Name: "a", Namespace: "x:> . <y:"}}
		return tx.Commit(manifest)
	}))
	check(t, store.Close())
	if err := memoryStore(t, fs).Dump(t.Context(), io.Discard); !errors.Is(err, rdfsum.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
