package main

import (
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func prefixFlag() cli.Flag {
	return &cli.StringSliceFlag{
		Name: "prefix", Usage: "bind a prefix as `NAME=IRI`, ahead of the input's\nown and the well-known ones (repeatable)",
	}
}

// parsePrefixes returns the namespaces that --prefix gives, by name.
func parsePrefixes(c *cli.Context) (map[string]string, error) {
	namespaces := map[string]string{}
	for _, text := range c.StringSlice("prefix") {
		binding, err := prefix.Parse(text)
		if err != nil {
			return nil, shell.UsageErrorf("--prefix: %q is not a binding (%s); give NAME=IRI, such as ex=http://example.org/", text, err)
		}
		if earlier, given := namespaces[binding.Name]; given && earlier != binding.Namespace {
			return nil, shell.UsageErrorf("--prefix: %q is bound to both %q and %q; give each a name of its own", binding.Name, earlier, binding.Namespace)
		}
		namespaces[binding.Name] = binding.Namespace
	}
	return namespaces, nil
}
