package spikefile

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"spikesweep/internal/compute/portmath"
)

// A raster is counts of spikes in bins of time.

// A countSurvey says whether some values could be a raster.
type countSurvey struct {
	// mayBe says that all are small whole numbers, or most are 0; and is that nothing else would be so like it.
	mayBe, is bool
}

// mostInBin is far more spikes than a bin has, if it is narrow enough to give intervals.
const mostInBin = 50

func isCount(x float64) bool { return x >= 0 && x <= mostInBin && x == math.Trunc(x) }

func surveyCounts(values iter.Seq[float64]) countSurvey {
	const leastBins, enough = 20, 1_000_000
	all, counts, zeros := 0, 0, 0
	for x := range values {
		if math.IsNaN(x) {
			continue
		}
		all++
		if isCount(x) {
			counts++
		}
		if x == 0 {
			zeros++
		}
		if all == enough || all > headLines && counts == 0 {
			break
		}
	}
	return countSurvey{mayBe: all >= leastBins && (counts == all || 2*zeros > all), is: all >= leastBins && counts == all && 4*zeros >= all}
}

func countsIn(columns []strand) countSurvey {
	return surveyCounts(func(yield func(float64) bool) {
		for _, column := range columns {
			for _, x := range column.values {
				if !yield(x) {
					return
				}
			}
		}
	})
}

// weighCounts asks about values that are surely no times, and prepares the answers for those that may not be.
func (c *collector) weighCounts(counts countSurvey, isMatrix bool) error {
	if c.Intervals || !counts.mayBe {
		return nil
	}
	bin := " --bin 1ms"
	if c.SampleRate > 0 {
		bin = " --bin 1"
	}
	answers := []answer{{"--layout raster" + bin, "if they count the spikes in bins of that width"}}
	if isMatrix {
		answers = []answer{
			{"--layout raster" + bin, "if each line is a trial, and counts its spikes in bins of that width"},
			{"--layout raster" + bin + " --trains cells", "if each line is a cell"},
			{"--layout raster-columns" + bin, "if each column is a trial"},
			{"--layout raster-columns" + bin + " --trains cells", "if each column is a cell"},
		}
	}
	c.otherAnswers = append(c.otherAnswers, answers...)
	if counts.is {
		return ask("its values are small whole numbers, and many are 0, so they are no times", answers...)
	}
	return nil
}

// binWidth returns it in the unit of the file, which is ms unless a flag gives another.
func (c *collector) binWidth() (float64, error) {
	switch {
	case c.Intervals:
		return 0, errors.New("a raster has no intervals; leave out --intervals")
	case !c.Bin.isSet() && c.SampleRate > 0:
		return 1, nil
	case !c.Bin.isSet(), c.msPerValue() == 0 && c.Bin.perMS == 0, !(c.Bin.value > 0 && isFinite(c.Bin.value)):
		return 0, errors.New("a raster needs the width of its bins; give it with its unit, as in --bin 1ms")
	case c.msPerValue() == 0:
		c.Unit = "ms"
	}
	return c.Bin.in(c.msPerValue(), 0), nil
}

// addRaster puts a spike in the middle of its bin. Several in a bin are spread evenly over it.
func (c *collector) addRaster(what string, trains []strand) error {
	width, err := c.binWidth()
	if err != nil {
		return err
	}
	first := 0.0
	for i, axis := range slices.DeleteFunc(slices.Clone(trains), func(train strand) bool { return !train.isAxis() }) {
		if i > 0 {
			c.account.leaveOut(what+" "+quoted(axis.name), "it rises, as the times of the bins do")
		} else if first, err = c.firstBin(what, axis, width*c.msPerValue()); err != nil {
			return err
		}
	}
	trains = slices.DeleteFunc(trains, strand.isAxis)
	if len(trains) == 0 {
		return errors.New("its values rise, so they are no counts; leave out --layout and --bin")
	}
	keys, err := c.keysOf(what, trains)
	if err != nil {
		return err
	}
	bins, crowded := 0, 0
	for k, train := range trains {
		s := c.series(keys[k])
		s.observe()
		bins = max(bins, len(train.values))
		crowded += c.addCounts(s, train, first, width)
	}
	c.account.use("counts in %s of %g ms", numberOf(bins, "bin"), portmath.Round(width*c.msPerValue(), 6))
	if crowded > 0 {
		c.doubt("%s more than one spike, which are spread evenly over it; intervals are no finer than a bin", numberOf(crowded, "bin")+" had")
	}
	if len(trains) > bins {
		c.warn("it has more trains than bins; if time runs the other way, change between --layout raster and raster-columns")
	}
	return nil
}

// isAxis reports whether a line or column of a raster rises, as the times of its bins do.
func (s strand) isAxis() bool {
	const leastBins = 10
	return len(s.values) >= leastBins && shapeOf(s).rises && s.values[len(s.values)-1] > s.values[0]
}

// firstBin returns where a raster starts, in bins, from their times. Those are their starts, or their middles.
func (c *collector) firstBin(what string, axis strand, widthMS float64) (float64, error) {
	times := axis.values
	step := (times[len(times)-1] - times[0]) / float64(len(times)-1)
	unit, title := wordsOf(axis.name).unit(), what+" "+quoted(axis.name)
	fits := func(ms float64) bool { return math.Abs(step*ms/widthMS-1) < 0.01 }
	switch {
	case unit == "" && step == 1 && (times[0] == 0 || times[0] == 1):
		c.account.leaveOut(title, "numbers the bins")
		return 0, nil
	case unit != "" && !fits(msPer[unit]), !fits(1) && !fits(1000) && !fits(0.001) && !fits(c.msPerValue()):
		return 0, fmt.Errorf("%s has the times of the bins, in steps of %.6g%s; give --bin that width, with its unit", title, step, unit)
	}
	first := math.Round(2*times[0]/step) / 2
	if math.Abs(first-times[0]/step) > 0.01 {
		first = times[0] / step
	} else {
		first = math.Floor(first)
	}
	c.account.use("the bins' times from %s, the first starting at %.6g ms", title, first*widthMS)
	return first, nil
}

// addCounts returns how many bins had several spikes. A bin without a count was not observed.
func (c *collector) addCounts(s *series, train strand, first, width float64) (crowded int) {
	const mostSpikes = 1000
	for bin, count := range train.values {
		start, end := (first+float64(bin))*width, (first+float64(bin+1))*width
		switch {
		case math.IsNaN(count):
			continue
		case count < 0 || count > mostSpikes || count != math.Trunc(count):
			c.fail(train.place(bin), "%v is no count of spikes; a raster has whole numbers from 0 to %d", count, mostSpikes)
			continue
		case count > 1:
			crowded++
		}
		if last := len(s.observed) - 1; last >= 0 && s.observed[last].to == start {
			s.observed[last].to = end
		} else {
			s.observe(span{start, end})
		}
		for i := range int(count) {
			c.add(s, start+(float64(i)+0.5)/count*width, train.place(bin), nil)
		}
	}
	return crowded
}
