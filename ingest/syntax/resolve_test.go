package syntax

import "testing"

func TestReferencesResolveAsRFC3986Says(t *testing.T) {
	for reference, want := range map[string]string{
		"g:h": "g:h", "g": "http://a/b/c/g", "./g/": "http://a/b/c/g/", "/g": "http://a/g", "//g": "http://g", "//g/./h": "http://g/h",
		"?y": "http://a/b/c/d;p?y", "#s": "http://a/b/c/d;p?q#s", "": "http://a/b/c/d;p?q", ".": "http://a/b/c/", "..": "http://a/b/",
		"../../../g": "http://a/g", "g/../h": "http://a/b/c/h", "g?y/../x": "http://a/b/c/g?y/../x", "é//..": "http://a/b/c/é/",
	} {
		if got := AppendResolved(nil, "http://a/b/c/d;p?q#f", []byte(reference)); string(got) != want {
			t.Errorf("%q gives %s, want %s", reference, got, want)
		}
	}
	if got := AppendResolved(nil, "http://a", []byte("g")); string(got) != "http://a/g" {
		t.Errorf("got %s", got)
	}
}
