package rows

import "fmt"

// MaxRows returns the number of rows that the table's pages could hold.
func (s Shape) MaxRows() uint64 { return uint64(s.Pages) * maxPageValues }

// Verify reads every page, and fails the job unless the rows are numbered and counted
// right, ascend strictly by their first keyFields fields, and are all allowed.
func (t Table[R]) Verify(keyFields int, allowed func(R) bool) {
	c := t.Cursor()
	var previous R
	var count uint64
	for row := range c.Rows {
		problem := ""
		switch {
		case c.Ordinal() != count+1:
			problem = "is misnumbered"
		case keyFields > 0 && count > 0 && !LessWords(Words(&previous)[:keyFields], Words(&row)):
			problem = "is out of order"
		case !allowed(row):
			problem = "holds an impossible value"
		}
		if problem != "" {
			t.File.Damaged(fmt.Sprintf("page %d: row %d %s", c.pager.pageNumber, count, problem))
			return
		}
		previous, count = row, count+1
	}
	if count != t.Rows {
		t.File.Damaged(fmt.Sprintf("a table has %d rows and the manifest says %d", count, t.Rows))
	}
}
