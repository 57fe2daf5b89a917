package spikefile

import (
	"fmt"
	"iter"
	"math"
	"slices"
)

// The names of the keys that only count the trains of a list: those of a vector of trains, a matrix, and a list of lists.
var placeKeys = []string{"element", "row", "column", "outer", "inner"}

// observedName is NWB's for the starts and stops of the times in which each train was observed.
const observedName = "obs_intervals"

// readList reads a list of trains as a table, with a row for each spike and a blank one for each train that has none.
func (c *collector) readList(list array) error {
	if !list.flat() || len(list.keys) == 0 && len(list.ends) > 1 {
		return fmt.Errorf("%s is a list of matrices; save each train as a vector", quoted(list.name))
	}
	observed, err := c.takeObserved(list)
	if err != nil {
		return err
	}
	ofSpikes, ofTrains := []vector{list.vector}, slices.Clone(list.keys)
	ofSpikes[0].name = list.shortName()
	c.pool.take(func(a array) bool {
		if a.parent() != list.parent() || a.unread != "" {
			return false
		}
		if v, fits := a.valueForEach(list); fits {
			ofTrains = append(ofTrains, v)
			return true
		}
		if slices.Equal(a.ends, list.ends) && a.isList() && a.flat() {
			a.name = a.shortName()
			ofSpikes = append(ofSpikes, a.vector)
			return true
		}
		return false
	})
	s := listSource(list, ofSpikes, ofTrains, observed)
	if err := c.weighAxes(s); err != nil {
		return err
	}
	return c.readSource(s)
}

// valueForEach returns an array's value for each train of a list, if it has one for each, or for each along one axis.
func (a array) valueForEach(list array) (v vector, fits bool) {
	if a.isList() {
		a.vector, fits = a.singles()
		if !fits {
			return v, false
		}
	}
	trains := len(list.ends)
	if a.size() == trains && (a.flat() || len(list.keys) == 2) {
		return a.picked(a.shortName(), trains, func(i int) int { return i }), true
	}
	axes := slices.DeleteFunc(slices.Clone(list.keys), func(key vector) bool {
		return !slices.Contains(placeKeys, key.name) || key.number == nil || trains == 0 ||
			slices.Min(key.numbers()) != 1 || slices.Max(key.numbers()) != float64(a.size())
	})
	if len(axes) != 1 || !a.flat() {
		return v, false
	}
	return a.picked(a.shortName(), trains, func(i int) int { return int(axes[0].number(i)) - 1 }), true
}

// singles returns a list as a vector, if none of its trains has more than one value.
func (a array) singles() (v vector, are bool) {
	for k, end := range a.ends {
		if end-a.start(k) > 1 || !a.flat() {
			return v, false
		}
	}
	return a.picked(a.name, len(a.ends), func(k int) int {
		if a.start(k) == a.ends[k] {
			return -1
		}
		return a.start(k)
	}), true
}

// takeObserved returns the spans of each train, or nil if the file has none.
func (c *collector) takeObserved(list array) (all [][]span, _ error) {
	if c.CellColumn == Pooled {
		return nil, nil
	}
	found := c.pool.take(func(a array) bool { return a.name == list.parent()+observedName })
	if found == nil {
		return nil, nil
	}
	a := found[0]
	wrong := fmt.Errorf("%s is not a list of starts and later stops for each train; mend it, or give --ignore %s", quoted(a.name), observedName)
	if a.number == nil || len(a.ends) != len(list.ends) || a.size() > 0 && (len(a.shape) != 2 || a.shape[1] != 2) {
		return nil, wrong
	}
	all = make([][]span, len(a.ends))
	for k, end := range a.ends {
		for i := a.start(k); i < end; i++ {
			each := span{a.number(2 * i), a.number(2*i + 1)}
			if !(each.from <= each.to && isFinite(each.to-each.from)) {
				return nil, wrong
			}
			all[k] = append(all[k], each)
		}
	}
	c.account.use("the time observed from %s", quoted(observedName))
	return all, nil
}

// listSource has the columns of the spikes first, and of those the times. The keys come first among those of the trains.
func listSource(list array, ofSpikes, ofTrains []vector, observed [][]span) source {
	s := source{times: 1, keysArePlaces: list.keys != nil && slices.Contains(placeKeys, list.keys[0].name)}
	for _, v := range slices.Concat(ofSpikes, ofTrains) {
		s.names = append(s.names, v.name)
		s.isText = append(s.isText, v.number == nil)
	}
	for j := range list.keys {
		s.keys = append(s.keys, len(ofSpikes)+j)
	}
	s.rows = func(yield func(*row) bool) {
		var spike, train int // the first is -1 in a blank row
		texts := make([]string, len(ofTrains))
		r := new(row)
		r.text = func(j int) string {
			if j >= len(ofSpikes) {
				return texts[j-len(ofSpikes)]
			} else if spike < 0 {
				return ""
			}
			return ofSpikes[j].text(spike)
		}
		r.number = func(j int) (float64, bool) {
			if j >= len(ofSpikes) {
				return ofTrains[j-len(ofSpikes)].numberAt(train)
			} else if spike < 0 {
				return math.NaN(), true
			}
			return ofSpikes[j].numberAt(spike)
		}
		for train = range list.ends {
			for j, v := range ofTrains {
				texts[j] = v.text(train)
			}
			if observed != nil {
				r.observed = observed[train]
			}
			for r.place, spike = range list.spikesOf(train) {
				if !yield(r) {
					return
				}
				r.observed = nil
			}
		}
	}
	return s
}

// spikesOf yields the number, from 1, and the row of each value of a train but the NaNs that pad it. For a train of none it yields the row -1.
func (a array) spikesOf(train int) iter.Seq2[int, int] {
	start, end := a.start(train), a.ends[train]
	for end > start && math.IsNaN(a.number(end-1)) {
		end--
	}
	return func(yield func(int, int) bool) {
		if start == end {
			yield(1, -1)
		}
		for i := start; i < end && yield(i-start+1, i); {
			i++
		}
	}
}

// weighAxes deals with a list of two axes, of which one is often that of trials.
func (c *collector) weighAxes(s source) error {
	if !s.keysArePlaces || len(s.keys) != 2 || c.namesColumns() || c.CellColumn == Pooled || c.Trains != "" {
		return nil
	}
	first, second := s.names[s.keys[0]], s.names[s.keys[1]]
	if first == "row" && !c.expectsTrials() { // which earlier releases read as cells
		c.warn("each element of its matrix of trains is read as a cell; if a row has one cell's trials, give --trial-column column, and if a column has, --trial-column row")
		return nil
	}
	return ask("its trains lie along two axes, "+quoted(first)+" and "+quoted(second),
		answer{"--trial-column " + second, "if " + first + " is the cell, and " + second + " the trial"},
		answer{"--trial-column " + first, "if it is the other way round"},
		answer{"--trains cells", "if every train is a cell of its own"})
}
