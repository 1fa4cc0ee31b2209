package export

import "testing"

// Mermaid 11.17 shows each of these as the text that it stands for.
func TestMermaidFindsNoMarkupInALabel(t *testing.T) {
	for text, want := range map[string]string{
		`<i>"a"`:       "#60;i#62;#34;a#34;",
		"$$x$$":        "#36;<b></b>#36;<b></b>x#36;<b></b>#36;<b></b>",
		"fa:fa-user":   "fa#58;<b></b>fa#45;user",
		`a\nb`:         "a#92;<b></b>nb",
		"ﬂ°lt¶ß":       "ﬂ<b></b>#176;lt#182;<b></b>ß",
		"direction TB": "direction#32;TB",
	} {
		if got := escapeMermaid(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
