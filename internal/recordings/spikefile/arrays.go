package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A pool is the arrays of a file. Each is taken out as it is used or left out.
type pool struct{ arrays []array }

// take removes those that pass a test, and returns them.
func (p *pool) take(test func(array) bool) (taken []array) {
	p.arrays = slices.DeleteFunc(p.arrays, func(a array) bool {
		if test(a) {
			taken = append(taken, a)
			return true
		}
		return false
	})
	return taken
}

// called returns the names that a flag's word stands for: one array's in full, those of a structure, or those that end so.
func (p *pool) called(want string) (names []string, isStructure bool) {
	for i, test := range []func(array) bool{
		func(a array) bool { return a.name == want },
		func(a array) bool { return strings.EqualFold(a.name, want) },
		func(a array) bool { return strings.HasPrefix(a.name, want+".") },
		func(a array) bool { return strings.EqualFold(a.shortName(), want) },
	} {
		if names = namesOf(those(p.arrays, test)); names != nil {
			return names, i == 2
		}
	}
	return nil, false
}

func (p *pool) takeNamed(names ...string) []array {
	wanted := map[string]bool{}
	for _, name := range names {
		wanted[name] = true
	}
	return p.take(func(a array) bool { return wanted[a.name] })
}

func those(arrays []array, test func(array) bool) []array {
	return slices.DeleteFunc(slices.Clone(arrays), func(a array) bool { return !test(a) })
}

func namesOf(arrays []array) (names []string) {
	for _, a := range arrays {
		names = append(names, a.name)
	}
	return names
}

func (c *collector) readArchive(data []byte) error {
	a, err := openArchive(data)
	if err != nil {
		return err
	}
	c.account.file = cmp.Or(a.Source, c.account.file)
	if a.Sheets != nil {
		return c.readSheets(a)
	}
	if err := c.takeDeclaredUnit(a.manifest); err != nil {
		return err
	}
	c.counted = "element"
	c.pool = pool{a.arrays}
	for _, want := range c.Ignore {
		names, _ := c.pool.called(want)
		for _, ignored := range c.pool.takeNamed(names...) {
			c.ignored[want] = true
			c.account.leaveOut(quoted(ignored.name), byIgnore)
		}
	}
	if s, isSorting := c.pool.takeSorting(); isSorting {
		defer c.leaveOutArrays(false)
		return c.readSorting(s, `"sampling_frequency"`)
	}
	c.takeInvalidTimes()
	if err := c.splitEventsMatrix(); err != nil {
		return err
	}
	held := c.holdNamed(slices.Concat([]string{c.Align}, c.By))
	times, err := c.chooseTimes(a.Times)
	c.pool.arrays = append(c.pool.arrays, held...)
	if err == nil {
		err = c.findEventsAmongArrays(times[0])
	}
	if err == nil {
		err = c.readTimes(times, a.Source != "" && a.Times == "")
	}
	if err == nil {
		c.observeOnlyTrials()
	}
	c.leaveOutArrays(a.Times == "" && c.Fields == nil)
	return err
}

// holdNamed takes the arrays that flags name, so that they are not mistaken for spike times.
func (c *collector) holdNamed(words []string) (held []array) {
	for _, word := range words {
		if names, isStructure := c.pool.called(word); !isStructure || word == c.Align {
			held = append(held, c.pool.takeNamed(names...)...)
		}
	}
	return held
}

func (c *collector) takeDeclaredUnit(m manifest) error {
	switch {
	case m.Unit == "":
	case c.msPerValue() == 0 || c.Unit == m.Unit:
		c.Unit = m.Unit
	case m.UnitIsCertain:
		return errors.New("the times carry their unit; leave out --unit and --sample-rate")
	default:
		c.warn("its format has times in %s, but they are read as the flag says", m.Unit)
	}
	c.unitIsOurs = m.UnitIsCertain
	return nil
}

// readTimes reads each array with those that stand beside it. namesCell says that even a single one gives its cell a name.
func (c *collector) readTimes(times []array, namesCell bool) error {
	parents := map[string]bool{}
	for _, t := range times {
		parents[t.parent()] = true
	}
	// With several, what is in the structure of one is not of another.
	isBeside := func(t, a array) bool { return a.unread == "" && (a.parent() == t.parent() || !parents[a.parent()]) }
	areBare := !slices.ContainsFunc(times, func(t array) bool {
		return t.isList() || !t.flat() || slices.ContainsFunc(c.pool.arrays, func(a array) bool { return isBeside(t, a) && a.columnsFor(t.size()) != nil })
	})
	if len(times) > 1 && areBare {
		var trains []strand
		for _, t := range times {
			trains = append(trains, strand{t.name, t.numbers(), true, func(i int) int { return i + 1 }})
		}
		return c.addTrains("array", trains)
	}
	c.owner.isAlwaysNamed = len(times) > 1
	return c.readEach(namesOf(times), namesCell, func(i int) error {
		t := times[i]
		switch {
		case t.isList():
			return c.readList(t)
		case !t.flat():
			c.account.use("the matrix %s", quoted(t.name))
			return cmp.Or(c.takeUnit(t.shortName()), c.readArray(t.vector))
		}
		return c.readWithColumns(t, c.pool.take(func(a array) bool { return isBeside(t, a) && a.columnsFor(t.size()) != nil }))
	})
}

// An owner is the array or sheet that is being read. Its name is put before those of its cells, or stands for a lone one.
type owner struct {
	name          string
	isAlwaysNamed bool
}

// readEach reads arrays or sheets, each of which must give its unit itself if no flag does.
func (c *collector) readEach(names []string, namesCell bool, read func(i int) error) error {
	given, first := c.Options, c.Options
	for i, name := range names {
		c.Options = given
		c.last = nil
		if c.owner.isAlwaysNamed || namesCell {
			c.owner.name = name
		}
		if err := read(i); err != nil {
			return err
		}
		if i == 0 {
			first = c.Options
		} else if c.Unit != first.Unit || c.Intervals != first.Intervals {
			return fmt.Errorf("%s and %s do not give their values in one way; choose one at a time with --field", quoted(names[0]), quoted(name))
		}
	}
	return nil
}

// columnsFor returns the columns that an array has for so many spikes, if any. A wide matrix is of waveforms or the like.
func (a array) columnsFor(spikes int) (columns []vector) {
	const mostColumns = 8
	switch {
	case a.isList() || spikes < 2 || len(a.shape) == 0:
		return nil
	case a.flat() && a.size() == spikes:
		return []vector{a.picked(a.shortName(), spikes, func(i int) int { return i })}
	case len(a.shape) != 2 || !slices.Contains(a.shape, spikes) || a.size() > mostColumns*spikes:
		return nil
	}
	width := a.size() / spikes
	for j := range width {
		index := func(i int) int { return j*spikes + i }
		if a.shape[0] == spikes {
			index = func(i int) int { return i*width + j }
		}
		columns = append(columns, a.picked(fmt.Sprintf("%s:%d", a.shortName(), j+1), spikes, index))
	}
	return columns
}

// readWithColumns reads a vector of times, with the arrays that have something for each spike.
func (c *collector) readWithColumns(times array, beside []array) error {
	columns := []vector{times.vector}
	columns[0].name = times.shortName()
	for _, a := range beside {
		columns = append(columns, a.columnsFor(times.size())...)
	}
	for _, a := range c.pool.arrays {
		if beside == nil && namesCells(a.shortName()) && (a.size() > 1 || a.unread != "") && c.CellColumn != Pooled {
			return fmt.Errorf("%s may name the cells, but is not a vector as long as %s; export them again, or give --ignore %s",
				quoted(a.name), quoted(times.name), fieldValue(a.name))
		}
	}
	s, err := sourceOf(columns...)
	if err != nil {
		return err
	}
	if c.isRaster() && len(columns) == 1 {
		return c.readTyped(s)
	}
	s.times = 1
	return c.readSource(s)
}

// leaveOutArrays accounts for those that remain. It warns of any that looks like a train, if the times were our choice.
func (c *collector) leaveOutArrays(warns bool) {
	var trains []string
	for _, a := range c.pool.arrays {
		reason := "not a value for each spike or train"
		switch {
		case a.unread != "":
			reason = a.unread
		case a.size() == 1 && !a.isList():
			reason = "a single value"
		case a.mayBeTrains() && warns:
			trains = append(trains, quoted(a.name))
		}
		c.account.leaveOut(quoted(a.name), reason)
	}
	if trains != nil {
		c.warn("left out, though they may be times: %s; to read them as cells, list all the cells' arrays in --field, and if they are events, give --align or --ignore", fewListed(trains))
	}
}
