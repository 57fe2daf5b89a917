package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapBudget leaves room, within 100 MB, for the program itself and the collector's lag.
const heapBudget = 48 << 20

// growth returns by how many percent a heap may grow before the next collection. Unlike a
// memory limit, it costs no time when far more than the budget is in use.
func growth(live uint64) int {
	const least, most = 25, 100
	if live > heapBudget*4/3 {
		return most
	}
	return min(max(int(100*heapBudget/max(live, 1))-100, least), most)
}

// paceCollector sets that growth anew after each collection, unless the user has set the pace.
func paceCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var pace func(percent int)
	pace = func(percent int) {
		metrics.Read(live)
		next := growth(live[0].Value.Uint64())
		if next != percent {
			debug.SetGCPercent(next)
		}
		runtime.AddCleanup(new([32]byte), pace, next) // garbage, too large to share a block with another object
	}
	pace(growth(0))
}
