package figure

import (
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
)

// joined returns a histogram whose sparse bins are joined, so that its outline does not hide others. A bar's fraction is the mean of its bins'.
// A bin that is full enough stays as it is, so that no sharp peak is spread out.
func (b binned) joined() binned {
	const (
		// A count of full has an error of a tenth. One of enough ends a bar that is wide: beside the whole span, or in the ratio of its ends.
		full, enough = 100, 10
		fewestBars   = 30
		widestRatio  = 1.3
	)
	counts, fractions := b.column("count"), b.column("fraction")
	if len(counts) <= fewestBars {
		return b
	}
	out := binned{profile: b.profile}
	count, fraction := &table.Series{Column: column.Column{Name: "count"}}, &table.Series{Column: column.Column{Name: "fraction"}}
	start, inBar, sum := 0, 0.0, 0.0
	for i := range counts {
		inBar += counts[i]
		sum += fractions[i]
		bins := i + 1 - start
		isWide := bins*fewestBars >= len(counts) || b.high[i] > widestRatio*b.low[start]
		if i+1 < len(counts) && inBar < full && counts[i+1] < full && (inBar < enough || !isWide) {
			continue
		}
		out.low, out.high = append(out.low, b.low[start]), append(out.high, b.high[i])
		count.Numbers, fraction.Numbers = append(count.Numbers, inBar), append(fraction.Numbers, sum/float64(bins))
		start, inBar, sum = i+1, 0, 0
	}
	out.data = table.Frame{count, fraction}
	return out
}
