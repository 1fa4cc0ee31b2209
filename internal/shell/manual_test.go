package shell

import "testing"

func TestManualKeepsTextAsText(t *testing.T) {
	if got, want := roff(".gz and\n.zst, 'a\\b' --k"), `\&.gz and`+"\n"+`\&.zst, \(aqa\eb\(aq \-\-k`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
