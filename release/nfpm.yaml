# The Debian package. release/build sets the variables, and runs nfpm in the folder of a Linux archive.
name: rdfsum
arch: ${ARCH}
version: ${VERSION}
version_schema: none
maintainer: ${MAINTAINER}
section: science
priority: optional
license: Apache-2.0
description: |-
  summarize RDF dumps that are larger than memory
  rdfsum streams a dump into a store on disk, groups the nodes that have the
  same structure up to depth k, and writes the graph of those groups. It also
  writes the schema as SHACL, ShEx, VoID, a diagram or a web page.
contents:
  - {src: rdfsum, dst: /usr/bin/rdfsum}
  - {src: man/rdfsum.1.gz, dst: /usr/share/man/man1/rdfsum.1.gz}
  - {src: completions/rdfsum.bash, dst: /usr/share/bash-completion/completions/rdfsum}
  - {src: completions/_rdfsum, dst: /usr/share/zsh/vendor-completions/_rdfsum}
  - {src: completions/rdfsum.fish, dst: /usr/share/fish/vendor_completions.d/rdfsum.fish}
  - {src: LICENSE, dst: /usr/share/doc/rdfsum/copyright}
  - {src: THIRD-PARTY-NOTICES.txt, dst: /usr/share/doc/rdfsum/THIRD-PARTY-NOTICES.txt}
  - {src: README.md, dst: /usr/share/doc/rdfsum/README.md}
  - {src: docs, dst: /usr/share/doc/rdfsum/docs, type: tree}
  - {src: testdata/library.nt, dst: /usr/share/doc/rdfsum/testdata/library.nt}
