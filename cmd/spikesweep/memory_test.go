package main

import "testing"

func TestTheHeapKeepsToItsBudgetWhileThatIsInReach(t *testing.T) {
	for live, want := range map[uint64]int{0: 100, heapBudget / 4: 100, heapBudget * 2 / 3: 50, heapBudget: 25, 2 * heapBudget: 100} {
		if got := growth(live); got != want {
			t.Errorf("a heap of %d bytes may grow by %d%%, not %d%%", live, got, want)
		}
	}
}
