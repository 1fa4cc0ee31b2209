package rows

import (
	"encoding/binary"
	"fmt"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
)

const (
	maxPagesRead = 16
	maxFences    = 2048
)

// A pager finds, reads and checks the pages of a table.
type pager struct {
	Extent
	window             []byte // consecutive pages, as read
	windowStart        int64
	readahead, maxRead int64

	page       page
	pageNumber int64 // of page, or -1
	// fences remembers probed pages, so that repeated searches read little more than the page that they end on.
	fences cache.Cache[fence]
}

// A fence is the start of a page, which is all that a search needs of it.
type fence struct {
	page       int64
	first, end uint64 // the ordinals of its rows
	row        [MaxFields]uint64
}

// load makes a page the current one and reports whether it could.
func (p *pager) load(number int64) bool {
	if number == p.pageNumber && p.page.count > 0 {
		return true
	}
	p.pageNumber, p.page.count = number, 0
	if number < p.windowStart || number >= p.windowStart+int64(len(p.window)/PageSize) {
		size := min(p.readahead, p.Pages-number) * PageSize
		if int64(cap(p.window)) < size+8 {
			p.window = make([]byte, size+8)
		}
		p.window, p.windowStart = p.window[:size], number
		if !p.File.Fill(p.window, p.Offset+number*PageSize) {
			p.window = p.window[:0]
			return false
		}
		p.readahead = min(2*p.readahead, p.maxRead)
	}
	data := p.window[(number-p.windowStart)*PageSize:][:PageSize]
	stored := binary.LittleEndian.Uint32(data[checksumOffset:])
	if stored != checksum(data, p.Seed, number) || !p.page.parse(data, p.Fields) {
		p.page.count = 0
		p.File.Damaged(fmt.Sprintf("page %d: checksum mismatch", number))
		return false
	}
	for field, bound := range p.bounds {
		if c := &p.page.columns[field]; c.least > bound || c.width > bitWidth(bound-c.least) {
			p.page.count = 0
			p.File.Damaged(fmt.Sprintf("page %d holds an impossible value", number))
			return false
		}
	}
	return true
}

// findPage loads the last page whose fence is reached, or else the first page.
func (p *pager) findPage(reached func(*fence) bool) bool {
	low, high := int64(0), p.Pages
	for high-low > 1 {
		middle := low + (high-low)/2
		f := p.fence(middle)
		switch {
		case f == nil:
			return false
		case reached(f):
			low = middle
		default:
			high = middle
		}
	}
	p.readahead = 1
	return high > 0 && p.load(low)
}

// findOrdinal loads the page that holds a row, or else the last page. Pages of a
// table mostly hold about as many rows, so every other probe is an interpolation.
func (p *pager) findOrdinal(ordinal uint64) bool {
	low, high, first, end := int64(0), p.Pages-1, uint64(0), p.Rows
	if ordinal >= end {
		low = high
	}
	for probe := 0; low < high; probe++ {
		guess := low + (high-low)/2
		if probe < 2 || probe%2 == 1 {
			guess = min(low+int64(float64(ordinal-first)/float64(max(end-first, 1))*float64(high-low+1)), high)
		}
		switch f := p.fence(max(guess, low)); {
		case f == nil:
			return false
		case ordinal < f.first:
			high, end = f.page-1, f.first
		case ordinal >= f.end:
			low, first = f.page+1, f.end
		default:
			low, high = f.page, f.page
		}
	}
	p.readahead = 1
	return p.Pages > 0 && p.load(min(low, p.Pages-1))
}

func (p *pager) fence(page int64) *fence {
	f, known := p.fences.Entry(uint64(page))
	if known && f.end != 0 {
		return f
	}
	if p.readahead = 1; !p.load(page) {
		return nil
	}
	f.page, f.first, f.end = page, p.page.first, p.page.first+uint64(p.page.count)
	for field := range p.Fields {
		f.row[field] = p.page.value(0, field)
	}
	return f
}
