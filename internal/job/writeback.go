package job

// writebackStep is how much is written before the system is asked to flush it.
const writebackStep = 4 << 20

// A Writeback has a file flushed while it is still being written, which leaves
// the final sync little to wait for. The zero Writeback is ready for use.
type Writeback struct{ unflushed int }

// Wrote notes that some bytes were written to a file.
func (w *Writeback) Wrote(descriptor uintptr, bytes int) {
	if w.unflushed += bytes; w.unflushed >= writebackStep {
		w.unflushed = 0
		startWriteback(descriptor)
	}
}
