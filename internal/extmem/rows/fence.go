package rows

// A fence is the start of a page, which is all that a search needs of it.
type fence struct {
	page       int64
	first, end uint64 // the ordinals of its rows; end is 0 in an empty slot
	row        [MaxFields]uint64
}

// fences remembers probed pages, so that repeated searches read little more
// than the page that they end on. It grows with use, up to mostFences.
type fences struct {
	slots  []fence
	misses int
}

const (
	fewestFences = 16
	mostFences   = 2048
)

func (f *fences) slot(page int64) *fence {
	if len(f.slots) == 0 || f.misses > len(f.slots) && len(f.slots) < mostFences {
		known := f.slots
		f.slots, f.misses = make([]fence, min(max(4*len(known), fewestFences), mostFences)), 0
		for _, old := range known {
			if old.end != 0 {
				*f.slot(old.page) = old
			}
		}
	}
	return &f.slots[uint64(page)*0x9E3779B97F4A7C15>>32&uint64(len(f.slots)-1)]
}

// findPage loads the last page whose fence is reached, or else the first page.
func (c *Cursor) findPage(reached func(*fence) bool) bool {
	c.batch = nil
	low, high := int64(0), c.table.Pages
	for high-low > 1 {
		middle := low + (high-low)/2
		f := c.fence(middle)
		switch {
		case f == nil:
			return false
		case reached(f):
			low = middle
		default:
			high = middle
		}
	}
	c.readahead = 1
	return high > 0 && c.load(low)
}

// findOrdinal loads the page that holds a row, or else the last page. Pages of a
// table mostly hold about as many rows, so every other probe is an interpolation.
func (c *Cursor) findOrdinal(ordinal uint64) bool {
	c.batch = nil
	low, high, first, end := int64(0), c.table.Pages-1, uint64(0), c.table.Rows
	if ordinal >= end {
		low = high
	}
	for probe := 0; low < high; probe++ {
		guess := low + (high-low)/2
		if probe < 2 || probe%2 == 1 {
			guess = min(low+int64(float64(ordinal-first)/float64(max(end-first, 1))*float64(high-low+1)), high)
		}
		switch f := c.fence(max(guess, low)); {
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
	c.readahead = 1
	return c.table.Pages > 0 && c.load(min(low, c.table.Pages-1))
}

func (c *Cursor) fence(page int64) *fence {
	f := c.fences.slot(page)
	if f.page == page && f.end != 0 {
		return f
	}
	c.fences.misses++
	c.readahead = 1
	if !c.load(page) {
		return nil
	}
	f.page, f.first, f.end = page, c.page.first, c.page.first+uint64(c.page.count)
	for field := range c.fields {
		f.row[field] = c.page.value(0, field)
	}
	return f
}
