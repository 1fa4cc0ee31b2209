package rdfsum

import (
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSecondUserOfAStoreIsTurnedAway(t *testing.T) {
	dir := storeOf(t, ample, paperGraph()).tables.Dir()
	if _, err := Open(dir, Config{}); !errors.Is(err, ErrInUse) {
		t.Errorf("got %v", err)
	}
}

func TestMissingStoreIsNotCreatedByOpen(t *testing.T) {
	parent := t.TempDir()
	for _, dir := range []string{parent, filepath.Join(parent, "missing")} {
		if _, err := Open(dir, Config{}); !errors.Is(err, ErrNoStore) {
			t.Errorf("got %v", err)
		}
	}
	sameLines(t, folderListing(t, parent), nil)
}

func TestForeignFolderIsRefusedUntouched(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "000001.rows"), []byte("mine"), 0o644))
	if _, err := Create(dir, Config{}); err == nil || !strings.Contains(err.Error(), "not an rdfsum store") {
		t.Errorf("got %v", err)
	}
	sameLines(t, folderListing(t, dir), []string{"000001.rows"})
}

func TestNewerFormatIsRefusedEvenByIngest(t *testing.T) {
	dir, text := t.TempDir(), []byte("rdfsum store format 999\n{}\n")
	check(t, os.WriteFile(filepath.Join(dir, "rdfsum.lock"), nil, 0o644))
	check(t, os.WriteFile(filepath.Join(dir, "manifest"), fmt.Appendf(text, "%08x\n", crc32.ChecksumIEEE(text)), 0o644))
	if _, err := Create(dir, Config{}); err == nil || !strings.Contains(err.Error(), "install a newer rdfsum") {
		t.Errorf("got %v", err)
	}
}

func TestTemporaryStoresLeaveNothingBehind(t *testing.T) {
	config := Config{TempDir: t.TempDir()}
	abandoned, err := CreateTemporary(config)
	check(t, err)
	ingestText(t, abandoned, ntriplesOf(paperGraph()))
	check(t, abandoned.tables.Close())

	busy, err := CreateTemporary(config)
	check(t, err)
	ingestText(t, busy, ntriplesOf(paperGraph()))
	other, err := CreateTemporary(config)
	check(t, err)
	check(t, other.Close())
	sameLines(t, sortedDump(t, busy), sortedLines(paperGraph()))
	check(t, busy.Close())
	sameLines(t, folderListing(t, config.TempDir), nil)
}
