package rows

// A fence is the start of a page, which is all that a search needs of it.
type fence struct {
	page    int64 // never 0 once set: a search does not probe the first page
	ordinal uint64
	row     [MaxFields]uint64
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
			if old.page != 0 {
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

func (c *Cursor) fence(page int64) *fence {
	f := c.fences.slot(page)
	if f.page == page {
		return f
	}
	c.fences.misses++
	c.readahead = 1
	if !c.load(page) {
		return nil
	}
	f.page, f.ordinal = page, c.page.first
	for field := range c.fields {
		f.row[field] = c.page.value(0, field)
	}
	return f
}
