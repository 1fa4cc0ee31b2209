// Command gen writes a seeded N-Triples dump to standard output.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

const usage = "usage: gen [-shuffle] catalog|encyclopedia|links|hub TRIPLES [SEED]"

func main() {
	shuffle := flag.Bool("shuffle", false, "shuffle the lines, which holds the dump in memory")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, usage)
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := generate(flag.Args(), *shuffle); err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(1)
	}
}

func generate(args []string, shuffle bool) error {
	if len(args) < 2 || len(args) > 3 {
		return errors.New(usage)
	}
	triples, err := strconv.Atoi(args[1])
	if err != nil {
		return fmt.Errorf("TRIPLES is %q; it must be a whole number such as 1000000", args[1])
	}
	seed := uint64(dumps.DefaultSeed)
	if len(args) == 3 {
		if seed, err = strconv.ParseUint(args[2], 10, 64); err != nil {
			return fmt.Errorf("SEED is %q; it must be a whole number, 0 or more", args[2])
		}
	}
	write := dumps.Write
	if shuffle {
		write = dumps.WriteShuffled
	}
	return write(os.Stdout, dumps.Shape(args[0]), triples, seed)
}
