package jobs

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/stats"

	"github.com/rdfsum/rdfsum/beam/internal/work"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/kbisim"
)

func init() {
	register.DoFn1x1[[]byte, []byte](&headFn{})
	register.Function1x1(classPair)
	register.Function1x1(labelOf)
	register.DoFn2x0[[]byte, func([]byte)](&stepsFn{})
	register.Function1x1(pairOfAnswer)
	register.DoFn3x0[[]byte, func([]byte), func([]byte)](&splitHubsFn{})
	register.Function1x2(byNode)
	register.DoFn5x1[context.Context, []byte, func(*[]byte) bool, func([]byte), func([]byte, int64), error](&signFn{})
}

// Level computes the level after the given ones: the paper's join by target, its sort by source, and the naming of signatures.
func (c Cluster) Level(ctx context.Context, graph *work.Graph, before []work.Level) (work.Level, Cost, error) {
	p, hubs := c.plan(), c.lookupOf(graph.Hubs)
	// Heads are a node's id and its head, and pairs are its id, a step and a name.
	var heads, pairs beam.PCollection
	expected := graph.Classes.Records()
	if s := p.Scope.Scope("pairs"); len(before) == 0 {
		heads, pairs = beam.ParDo(s, &headFn{c.Model.Labeled}, p.read("nodes", graph.Nodes)), beam.ParDo(s, classPair, p.read("classes", graph.Classes))
	} else {
		names := p.read("names", before[len(before)-1].Names)
		steps := beam.ParDo(s, &stepsFn{c.Model.Forward, c.Model.Backward}, p.read("edges", graph.Edges))
		heads, pairs = beam.ParDo(s, labelOf, names), beam.ParDo(s, pairOfAnswer, withNames(s, hubs, steps, names))
		expected = graph.Edges.Records()
		if c.Model.Forward && c.Model.Backward {
			expected *= 2
		}
	}
	p.reportRecords("pairs", pairs)

	s := p.Scope.Scope("sign")
	if len(graph.Hubs) > 0 {
		// A signature is one hash, so one worker must see all of it. Many drop a hub's repeats first.
		ordinary, ofHubs := beam.ParDo2(s, &splitHubsFn{hubs}, pairs)
		pairs = beam.Flatten(s, ordinary, distinct(s, ofHubs))
	}
	signer := &signFn{Memory: c.Memory, First: len(before) == 0}
	names, lengths := beam.ParDo2(s, signer, group(s, beam.ParDo(s, byNode, beam.Flatten(s, heads, pairs))))
	p.write("names", names, c.Shards)
	blocks := stats.MaxPerKey(s, lengths)
	p.reportKeys("blocks", blocks)
	p.reportCounts("longest", stats.Max, blocks)

	o, err := p.run(ctx)
	if err != nil {
		return work.Level{}, Cost{}, err
	}
	level := work.Level{Names: o.sets["names"], Blocks: o.figures["blocks"], MaxSignature: o.figures["longest"]}
	return level, o.Cost, cmp.Or(mustBe("pairs", o.figures["pairs"], expected), mustBe("nodes", level.Names.Records(), graph.Nodes.Records()))
}

type headFn struct{ Labeled bool }

func (f *headFn) ProcessElement(node []byte) []byte {
	head := naming.Resource
	switch spelling := node[id:]; {
	case !f.Labeled:
		head = naming.Unlabeled
	case term.KindOf(spelling) == term.Triple:
		head = naming.Triple
	case term.KindOf(spelling) == term.Literal:
		head = naming.Of(term.Datatype(spelling))
	}
	return head.Append(node[:id:id])
}

func classPair(record []byte) []byte {
	class := record[id+slices.Index(record[id:], ' ')+1:]
	return naming.Of(class).Append(naming.Name{}.Append(record[:id:id]))
}

func labelOf(record []byte) []byte { return record[:2*id] }

// stepsFn asks for the name of an edge's other end, for each end that follows it.
type stepsFn struct{ Forward, Backward bool }

func (f *stepsFn) ProcessElement(edge []byte, emit func([]byte)) {
	source, target, predicate := edge[:id], edge[id:2*id], naming.Of(edge[2*id:])
	if f.Forward {
		emit(naming.Step(predicate, 0).Append(slices.Concat(target, source)))
	}
	if f.Backward {
		emit(naming.Step(predicate, 1).Append(slices.Concat(source, target)))
	}
}

func pairOfAnswer(answer []byte) []byte { return slices.Concat(answer[id:], answer[:id]) }

type splitHubsFn struct{ Hubs lookup }

func (f *splitHubsFn) Setup(ctx context.Context) error { return f.Hubs.load(ctx) }

func (f *splitHubsFn) ProcessElement(pair []byte, ordinary, ofHub func([]byte)) {
	if keysOf(&f.Hubs, pair) > 1 {
		ofHub(pair)
	} else {
		ordinary(pair)
	}
}

func byNode(record []byte) (key, value []byte) { return record[:id], record[id:] }

// signFn names each node's signature. One that outgrows Memory is sorted on the worker's disk.
type signFn struct {
	Memory int
	First  bool // level 0, where the name is the label

	job    *job.Job
	signer *kbisim.Signer
}

func (f *signFn) StartBundle(ctx context.Context, _ func([]byte), _ func([]byte, int64)) {
	f.job = newWorkerJob(ctx, f.Memory)
	f.signer = kbisim.NewSigner(f.job, f.job.Budget)
}

func (f *signFn) ProcessElement(ctx context.Context, node []byte, values func(*[]byte) bool, names func([]byte), lengths func([]byte, int64)) error {
	defer f.signer.Reset() // values panics if its stream breaks, and Beam calls nothing more after a failure
	var head naming.Name
	heads := 0
	for value := range each(values) {
		if len(value) == id {
			head, heads = naming.FromBytes(value), heads+1
		} else {
			f.signer.Add(naming.FromBytes(value), naming.FromBytes(value[id:]))
		}
	}
	name, length := f.signer.Finish(head)
	switch {
	case heads != 1:
		return errors.New("a node has no label or several; the runner lost or repeated records")
	case f.job.Failed():
		return f.job.Err()
	case f.First:
		head = name
	}
	names(name.Append(head.Append(slices.Clone(node))))
	lengths(name.Append(nil), int64(length))
	shuffled.Inc(ctx, id+1)
	return nil
}

func (f *signFn) FinishBundle(func([]byte), func([]byte, int64)) error { return f.job.Close() }
