package memory

import "testing"

func TestWhatExceedsABudgetIsChargedToItsParent(t *testing.T) {
	job := NewBudget(1000)
	stage := job.Share(4)
	Allocate[byte](stage, 200)
	if job.Available() != 750 || stage.Available() != 50 {
		t.Errorf("the job has %d bytes left and the stage %d", job.Available(), stage.Available())
	}
	extra := Allocate[uint64](stage, 120)
	extra.Free()
	stage.Trim()
	if now, peak := job.Usage(); now != 200 || peak != 1160 {
		t.Errorf("%d bytes are taken, and %d were at most", now, peak)
	}
}

func TestReleaseEndsUsersBeforeTheirBuffers(t *testing.T) {
	job := NewBudget(MiB)
	stage := job.Rest()
	buffer, cleanups := Allocate[byte](stage.Rest(), MiB), 0
	stage.OnRelease(func() {
		buffer.Items[MiB-1] = 1 // a fault if it is unmapped
		cleanups++
	})
	job.Release()
	stage.Release()
	buffer.Free()
	if now, _ := job.Usage(); now != 0 || cleanups != 1 {
		t.Errorf("%d bytes are left after %d cleanups", now, cleanups)
	}
}
