package export

import (
	"bytes"
	"io"

	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary/explain"
)

// ExplanationJSON writes why two nodes part, or what a block is.
func ExplanationJSON[T explain.Comparison | explain.BlockProfile](j *job.Job, w io.Writer, explanation *T) {
	out := j.Output(w)
	defer out.Close()
	out.AddBytes(jsontext.Encode(explanation, "", false))
	out.Add("\n")
}

// ProfileJSON encodes one level at a time, as the text of a thousand would outgrow a small budget.
func ProfileJSON(j *job.Job, w io.Writer, profile *explain.Profile) {
	levels, head := jsontext.Writer{Out: j.Output(w)}, *profile
	defer levels.Out.Close()
	head.Levels = nil
	levels.Out.AddBytes(bytes.TrimSuffix(jsontext.Encode(head, "", false), []byte("null\n}")))
	levels.Array(jsontext.Lines("  "), func() {
		for _, level := range profile.Levels {
			levels.Raw(string(jsontext.Encode(level, "    ", false)))
		}
	})
	levels.Out.Add("\n}\n")
}
