package test

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// releasedAPI has a line for each exported name of the last release.
const releasedAPI = "testdata/api.txt"

var releaseDir = flag.String("record-api", "", "write "+releasedAPI+" from the release's source in this `folder`")

func TestReleasedAPIStillHolds(t *testing.T) {
	skipIfShort(t)
	if *releaseDir != "" {
		check(t, os.WriteFile(releasedAPI, []byte(strings.Join(apiIn(t, *releaseDir), "\n")+"\n"), 0o666))
	}
	released, err := os.ReadFile(releasedAPI)
	check(t, err)
	current := apiIn(t, "..")
	for line := range strings.SplitSeq(strings.TrimSpace(string(released)), "\n") {
		if !slices.Contains(current, line) {
			t.Errorf("the API has lost or changed: %s", line)
		}
	}
}

// apiIn describes the package in a folder as the compiler shows it to its importers.
func apiIn(t *testing.T, dir string) (lines []string) {
	compiled := strings.TrimSpace(outputOf(t, exec.CommandContext(t.Context(), "go", "list", "-C", dir, "-export", "-f", "{{.Export}}")))
	open := func(string) (io.ReadCloser, error) { return os.Open(compiled) }
	api, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import("github.com/rdfsum/rdfsum")
	check(t, err)
	spell := func(of types.Type) string { return types.TypeString(withoutParameterNames(of), types.RelativeTo(api)) }
	for _, name := range api.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := api.Scope().Lookup(name).(type) {
		case *types.Const:
			lines = append(lines, fmt.Sprintf("const %s %s = %s", name, spell(object.Type()), object.Val().ExactString()))
		case *types.Var:
			lines = append(lines, fmt.Sprintf("var %s %s", name, spell(object.Type())))
		case *types.Func:
			lines = append(lines, fmt.Sprintf("func %s %s", name, spell(object.Type())))
		case *types.TypeName:
			lines = append(lines, describeType(object, spell)...)
		}
	}
	return lines
}

func describeType(object *types.TypeName, spell func(types.Type) string) []string {
	name, underlying := object.Name(), object.Type().Underlying()
	lines := []string{fmt.Sprintf("type %s %s", name, spell(underlying))}
	if fields, ok := underlying.(*types.Struct); ok {
		lines[0] = fmt.Sprintf("type %s struct", name)
		for i := range fields.NumFields() {
			field, kind := fields.Field(i), "field"
			if field.Embedded() {
				kind = "embedded"
			}
			if field.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s.%s %s %s", kind, name, field.Name(), spell(field.Type()), fields.Tag(i))))
			}
		}
	}
	for _, receiver := range []types.Type{object.Type(), types.NewPointer(object.Type())} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				lines = append(lines, fmt.Sprintf("method (%s).%s %s", spell(receiver), method.Obj().Name(), spell(method.Type())))
			}
		}
	}
	return lines
}

// withoutParameterNames leaves out of a function's type what no caller can depend on.
func withoutParameterNames(of types.Type) types.Type {
	signature, ok := of.(*types.Signature)
	if !ok {
		return of
	}
	unnamed := func(named *types.Tuple) *types.Tuple {
		var parameters []*types.Var
		for parameter := range named.Variables() {
			parameters = append(parameters, types.NewParam(token.NoPos, nil, "", parameter.Type()))
		}
		return types.NewTuple(parameters...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
