package explain

import (
	"fmt"
	"iter"
	"regexp"
	"strconv"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/summary"
)

const listedMembers = 5

// A BlockProfile is a block's level, some of its members and its signature, whose edges and examples are the first member's.
type BlockProfile struct {
	Scope
	Level
	Members []*Node `json:"members"`
	// AllPairs and AllClasses yield what the lists leave out too, while the explainer is open.
	AllPairs   iter.Seq[Pair] `json:"-"`
	AllClasses iter.Seq[Term] `json:"-"`
}

var blockIRI = regexp.MustCompile(`^` + summary.BlockPrefix + `([0-9a-f]{16})([0-9a-f]{16})>$`)

// BlockName returns the name in a block's canonical IRI.
func BlockName(iri string) (name naming.Name, ok bool) {
	match := blockIRI.FindStringSubmatch(iri)
	if match == nil {
		return name, false
	}
	name.High, _ = strconv.ParseUint(match[1], 16, 64) // the digits fit
	name.Low, _ = strconv.ParseUint(match[2], 16, 64)
	return name, true
}

// BlockProfile explains a block at the first level that has it.
func (e *Explainer) BlockProfile(name naming.Name) (*BlockProfile, error) {
	for level := 0; level <= e.scope.K; level++ {
		if e.inspector.Size(level, name) == 0 {
			continue
		}
		members := e.members(level, name, listedMembers, func(uint64) bool { return true })
		if len(members) == 0 {
			return nil, fmt.Errorf("level %d has a block with no member: %w", level, job.ErrDamaged)
		}
		profile := &BlockProfile{
			Scope: e.scope, Level: e.level(level, members[0]), AllPairs: e.Pairs(level, members[0]), AllClasses: e.Classes(members[0]),
		}
		for _, member := range members {
			profile.Members = append(profile.Members, e.describe(member))
		}
		return profile, nil
	}
	return nil, fmt.Errorf("%s%s>: no level from 0 to %d has this block; give the --k and the model flags of the summary that it is from",
		summary.BlockPrefix, name, e.scope.K)
}
