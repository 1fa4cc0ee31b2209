package test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// A specimen is a store with levels and updates in it, of which tests damage copies.
type specimen struct {
	disk     *vfs.MemFS
	manifest tables.Manifest
	names    []string
}

func newSpecimen(t testing.TB) specimen {
	s := specimen{disk: diskWithLevels(t, 2)}
	check(t, withStore(s.disk, func(store *rdfsum.Store) (err error) {
		engineOf(store).SetPolicy(alwaysMaintain)
		mustUpdate(t, store, smallChanges(t, 3))
		mustUpdate(t, store, smallChanges(t, 4))
		s.manifest, err = engineOf(store).Manifest()
		return err
	}))
	s.names = append(slices.Sorted(maps.Keys(s.manifest.Files())), "manifest")
	return s
}

func (s specimen) edited(t testing.TB, name string, edit func(data []byte) []byte) *vfs.MemFS {
	disk := afterPowerCut(s.disk)
	data := readFile(t, disk, name)
	file, err := disk.Create("store/"+name, vfs.WriteCategoryUnspecified)
	check(t, err)
	_, err = file.Write(edit(data))
	check(t, errors.Join(err, file.Close()))
	return disk
}

// reseal gives the manifest, or the pages of a file of rows, the checksums of what they now hold.
func (s specimen) reseal(name string, data []byte) []byte {
	if name == "manifest" {
		body := data[:len(data)-len("00000000\n")]
		return fmt.Appendf(body, "%08x\n", crc32.ChecksumIEEE(body))
	}
	graph := s.manifest.Graph
	refs := slices.Concat(untyped(graph.Kinds.Ref), untyped(graph.Kinds.Patches...), untyped(graph.BySource.Ref, graph.ByTarget.Ref),
		untyped(graph.BySource.Patches...), untyped(graph.ByTarget.Patches...))
	for _, level := range s.manifest.Partitions[0].Levels {
		refs = slices.Concat(refs, untyped(level.Names), untyped(level.Members), untyped(level.Moved...), untyped(level.Resized...))
	}
	for _, ref := range refs {
		for number := int64(0); ref.File == name && number < ref.Pages; number++ {
			page := data[ref.Offset+number*rows.PageSize:][:rows.PageSize]
			sum := crc32.Update(ref.Seed+uint32(number), crc32.MakeTable(crc32.Castagnoli), page[:rows.PageSize-4])
			binary.LittleEndian.PutUint32(page[rows.PageSize-4:], sum)
		}
	}
	return data
}

func untyped[R rows.Row](refs ...tables.Ref[R]) (plain []tables.Ref[uint64]) {
	for _, ref := range refs {
		plain = append(plain, tables.Ref[uint64](ref))
	}
	return plain
}

func TestSoundStoresPassCheck(t *testing.T) {
	forSeeds(t, 4, func(t *testing.T, r *rand.Rand) {
		store := memoryStore(t, vfs.NewMem())
		setBudget(store, pick(r, ample, starved))
		engineOf(store).SetPolicy(pick(r, alwaysMaintain, switchEarly, kbisim.DefaultPolicy))
		ingestText(t, store, "")
		check(t, store.Check(t.Context()))
		graph := append(randomGraph(r, 30), triple{iri("n0"), iri("p"), `"` + strings.Repeat("long", 20_000) + `"`})
		ingestText(t, store, ntriplesOf(graph))
		summaryOf(t, store, rdfsum.SummaryOptions{Model: randomModel(r), K: 6})
		for i := range 3 {
			check(t, store.Check(t.Context()))
			mustUpdate(t, store, rdfsum.Changes{Delete: fileWith(t, ntriplesOf(graph[5*i:][:5])), Add: fileWith(t, ntriplesOf(randomGraph(r, 40)[:4]))})
		}
		check(t, store.Check(t.Context()))
	})
}

func TestCheckNoticesWhatChecksumsCannot(t *testing.T) {
	s := newSpecimen(t)
	expect := func(disk vfs.FS, want string) {
		t.Helper()
		err := withStore(disk, func(store *rdfsum.Store) error { return store.Check(t.Context()) })
		if !errors.Is(err, rdfsum.ErrDamaged) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want damage with %q", err, want)
		}
	}
	graph, level := s.manifest.Graph, s.manifest.Partitions[0].Levels[2]
	for _, c := range []struct {
		key, want string
		value     uint64
	}{
		{"triples", "number of triples", graph.Triples}, {"nodes", "number of nodes", graph.Nodes},
		{"blocks", "number of blocks", level.Blocks}, {"max_signature", "longest signature", level.MaxSignature},
		{"rows", "rows and the manifest says", graph.BySource.Rows},
	} {
		expect(s.edited(t, "manifest", func(data []byte) []byte {
			spell := func(value uint64) []byte { return fmt.Appendf(nil, "%q:%d,", c.key, value) }
			return s.reseal("manifest", bytes.Replace(data, spell(c.value), spell(c.value-1), 1))
		}), c.want)
	}
	raise := func(ref tables.Ref[uint64], at int64) vfs.FS {
		return s.edited(t, ref.File, func(data []byte) []byte {
			data[ref.Offset+at]++
			return s.reseal(ref.File, data)
		})
	}
	const frame = 9
	expect(raise(untyped(level.Names)[0], 2*frame), "members")
	expect(raise(untyped(graph.ByTarget.Ref)[0], rows.PageSize-16), "misnumbered")
	expect(raise(untyped(graph.ByTarget.Ref)[0], 2*frame), graph.ByTarget.File)
}

func TestDamagedFileGivesAnErrorOrTheRightResult(t *testing.T) {
	s, r := newSpecimen(t), rand.New(rand.NewPCG(1, 0))
	changes := smallChanges(t, 5)
	// Only an update reads the dictionary's indexes.
	use := func(store *rdfsum.Store) (string, error) {
		before, err := contentOf(t, store)
		if err == nil {
			_, err = store.Update(t.Context(), changes)
		}
		if err != nil {
			return "", err
		}
		after, err := contentOf(t, store)
		return before + after, err
	}
	want, err := use(memoryStore(t, afterPowerCut(s.disk)))
	check(t, err)
	const places = 10
	for _, name := range s.names {
		for place := places; place >= 0; place -= faultStride() {
			disk := s.edited(t, name, func(data []byte) []byte {
				if place == places {
					return data[:r.IntN(len(data))]
				}
				// The first place is near the start, where a page of few rows has them.
				at := (place*len(data) + r.IntN(len(data))) / places
				if place == 0 {
					at %= 48
				}
				data[at] ^= 1 << r.IntN(8)
				return data
			})
			check(t, withStore(disk, func(store *rdfsum.Store) error {
				found := store.Check(t.Context())
				if found != nil && (!errors.Is(found, rdfsum.ErrDamaged) || !strings.Contains(found.Error(), name)) {
					t.Errorf("%s, place %d: Check says %v", name, place, found)
				}
				if got, err := use(store); err == nil && got != want || err != nil && (found == nil || !errors.Is(err, rdfsum.ErrDamaged)) {
					t.Errorf("%s, place %d: a wrong result or %v, and Check says %v", name, place, err, found)
				}
				return nil
			}))
		}
	}
}

// A forged row may lie within its page's frame, so that only a whole check finds it.
func TestReaderThatTripsOnForgedRowsReportsDamage(t *testing.T) {
	s := newSpecimen(t)
	name := s.manifest.Graph.BySource.Patches[0].File
	const frames = 4 * 9
	for at := frames; at < frames+8; at++ {
		store := memoryStore(t, s.edited(t, name, func(data []byte) []byte {
			data[at] ^= 0xFF
			return s.reseal(name, data)
		}))
		if _, err := contentOf(t, store); err != nil && !errors.Is(err, rdfsum.ErrDamaged) {
			t.Errorf("byte %d: got %v", at, err)
		}
		err := engineOf(store).RunOnGraph(t.Context(), func(*tables.Tx) error { return job.Bug("a reader tripped") })
		if !errors.Is(err, rdfsum.ErrDamaged) || errors.Is(err, job.ErrInternal) {
			t.Errorf("byte %d: got %v, want damage", at, err)
		}
	}
}

func FuzzStoreReaders(f *testing.F) {
	s, changes := newSpecimen(f), smallChanges(f, 5)
	for file := 0; file < len(s.names); file += faultStride() {
		f.Add(uint8(file), uint16(8), []byte{13, 0xFF, 0xFF}, true)
		f.Add(uint8(file), uint16(rows.PageSize-8), []byte{0xFF, 1}, true)
	}
	f.Add(uint8(len(s.names)-1), uint16(42), []byte("9"), true)
	f.Add(uint8('\x04'), uint16(8), []byte("-\xff"), true)  // an edge of a node that does not exist
	f.Add(uint8(3), uint16(4112), []byte("\xff\x01"), true) // a label that does not exist
	f.Fuzz(func(t *testing.T, file uint8, offset uint16, noise []byte, reseal bool) {
		name := s.names[int(file)%len(s.names)]
		disk := s.edited(t, name, func(data []byte) []byte {
			if copy(data[int(offset)%len(data):], noise); reseal {
				return s.reseal(name, data)
			}
			return data
		})
		// Behind a forged checksum any error or result will do, but Check must give its verdict, and nothing may panic.
		err := withStore(disk, func(store *rdfsum.Store) error {
			found := store.Check(t.Context())
			_, _ = contentOf(t, store)
			_, _ = store.Update(t.Context(), changes)
			return found
		})
		if err != nil && !errors.Is(err, rdfsum.ErrDamaged) && !strings.Contains(err.Error(), "install a newer rdfsum") {
			t.Fatal(err)
		}
	})
}
