package spikefile

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"spikesweep/internal/stats"
)

// A collector sorts a file's values into trains, and checks them on the way.
type collector struct {
	Options
	account *Account
	// counted is what a place counts, where it is not a line: "row" or "element".
	counted string
	// ours says that the file is a run's intervals table, in which a null is a censored interval.
	ours bool

	// mayBeDecimals says that two columns could be one, with decimal commas.
	mayBeDecimals bool

	// scale is the ms in a unit of the values, once they are checked.
	scale float64

	// unitIsOurs says that the times were converted to it, so that the user does not know it.
	unitIsOurs bool
	// events are those of Align, if they are no part of the trials. eventsBy then stands in for By. eventsAreApart says that they have a file.
	events         *events
	eventsBy       []string
	eventsAreApart bool
	// zeroColumn is the name of the column that Align gives, if it has the t = 0 of each trial.
	zeroColumn string
	// trialsAreTimes says that this column alone tells them apart.
	trialsAreTimes bool
	// trialsAreListed says that the file has something for every trial of a cell, even an empty one.
	trialsAreListed bool
	// files are those of a folder that have been read.
	files []string
	// pool has the arrays of the file that are not yet accounted for.
	pool  pool
	owner owner
	// invalid are times in which no cell was observed.
	invalid []span

	all   []*series
	byKey map[key]*series
	// last is the series that was last asked for, by lastAsked.
	last      *series
	lastAsked key
	labels    map[string]string // of the cells
	// byNames are those of the columns of conditions, and ignored has the words of --ignore that named something.
	byNames []string
	ignored map[string]bool

	// otherAnswers are ways to read the file that its values suggest, should the usual one fail.
	otherAnswers []answer
	// doubts are warnings that each train takes with it.
	doubts []string

	problems                  []string
	faults, censored, repeats int
	// outOfOrder counts the times that go back, and laterOutOfOrder says that not all of them follow a train's first.
	outOfOrder      int
	laterOutOfOrder bool
}

func newCollector(file string, o Options) *collector {
	c := &collector{Options: o, account: &Account{file: file}, byKey: map[key]*series{}, ignored: map[string]bool{}, labels: map[string]string{}}
	if info, err := os.Stat(o.Align); err == nil && !info.IsDir() {
		c.eventsAreApart = true
		c.eventsBy, c.By = c.By, nil
	}
	return c
}

// A key says what a value belongs to. Any part of it may be "".
type key struct{ cell, condition, trial string }

// A series is the values of one trial of one cell.
type series struct {
	key
	values []float64
	// restarts are the indices at which the time went back.
	restarts []int
	// breaks are times, in order, that no interval may span: something is missing there.
	breaks []float64
	// observed is all time, unless hasObserved says that the file tells when the cell was.
	observed    []span
	hasObserved bool
	// isUnlisted says that the file has nothing of it.
	isUnlisted bool
	// zero is its value in the column that Align gives.
	zero float64
	// neuron is the cell's name without any condition that is part of it.
	neuron string
	// The places of the last value, and of the first blank.
	place, blank int
}

const mostProblems = 10

func (c *collector) warn(format string, args ...any) {
	c.account.warn(format, args...)
}

func (c *collector) doubt(format string, args ...any) {
	c.warn(format, args...)
	c.doubts = append(c.doubts, fmt.Sprintf(format, args...))
}

func (c *collector) at(place int) string {
	return cmp.Or(c.counted, "line") + " " + strconv.Itoa(place) + c.account.within
}

func (c *collector) fail(place int, format string, args ...any) {
	if c.faults++; c.faults > mostProblems {
		return
	}
	where := ": " + c.at(place)
	if c.counted == "" && c.account.within == "" {
		where = ":" + strconv.Itoa(place)
	}
	c.problems = append(c.problems, c.account.file+where+": "+fmt.Sprintf(format, args...))
}

func (c *collector) series(of key) *series {
	if c.last != nil && c.lastAsked == of {
		return c.last
	}
	c.lastAsked = of
	if c.owner.isAlwaysNamed || of.cell == "" {
		of.cell = nested(c.owner.name, of.cell)
	}
	if c.CellColumn == Pooled {
		of.cell = ""
	}
	if c.last = c.byKey[of]; c.last == nil {
		c.last = &series{key: key{strings.Clone(of.cell), strings.Clone(of.condition), strings.Clone(of.trial)}}
		c.byKey[c.last.key] = c.last
		c.all = append(c.all, c.last)
	}
	return c.last
}

func (s *series) observe(spans ...span) {
	s.observed = append(s.observed, spans...)
	s.hasObserved = true
}

// addBlank notes a row without a value. That is how a table lists a cell that never
// fired, or ends a column that is shorter than the others. Elsewhere it is a mistake.
func (c *collector) addBlank(s *series, place int) {
	if c.ours {
		c.censored++
	} else if s.blank == 0 {
		s.blank = place
	}
}

// sortsLater says that the times may come in any order. Those of pooled cells may come cell by cell.
func (c *collector) sortsLater() bool {
	return (c.Sort || c.CellColumn == Pooled) && !c.Intervals && !c.Restarts
}

// add takes a value. spelt, if not nil, gives it as the file has it.
func (c *collector) add(s *series, value float64, place int, spelt func() string) {
	which := func() string {
		text := spellNumber(value)
		if spelt != nil {
			text = spelt()
		}
		if s.cell != "" {
			text += fmt.Sprintf(" of cell %q", s.cell)
		}
		return text
	}
	switch n := len(s.values); {
	case !c.chosen(s.cell):
		return
	case math.IsNaN(value) || math.IsInf(value, 0):
		c.fail(place, "%v is not a number that can be a time; remove it", value)
		return
	case c.Intervals:
		if value <= 0 {
			c.fail(place, "an interval must be above 0, not %v; remove it", value)
		}
	case n == 0 || value > s.values[n-1] || c.sortsLater():
	case value == s.values[n-1] && c.DropRepeats:
		c.repeats++
		return
	case value == s.values[n-1]:
		c.fail(place, "the time %s repeats that at %s; give --drop-repeats to drop such times", which(), c.at(s.place))
	case c.Restarts:
		s.restarts = append(s.restarts, n)
	default:
		c.fail(place, "the time %s is out of order, after %s at %s", which(), spellNumber(s.values[n-1]), c.at(s.place))
		c.outOfOrder++
		c.laterOutOfOrder = c.laterOutOfOrder || n > 1
	}
	s.values, s.place = append(s.values, value), place
}

// digitsPerMS returns the power of ten to which a difference of times of such a size is known.
func (c *collector) digitsPerMS(a, b float64) float64 {
	largest := max(math.Abs(a), math.Abs(b)) * c.scale
	return math.Pow10(min(max(int(-math.Ceil(math.Log10(max(largest, 1)*0x1p-50))), -20), 20))
}

// intervals converts values to ms, in place. A difference of times keeps only the
// digits that the times had, so that 30.001 - 30 s is 1 ms exactly, and on its bin's edge.
func (c *collector) intervals(values []float64) ([]float64, error) {
	if len(values) == 0 {
		return nil, nil
	}
	var perMS float64
	if !c.Intervals {
		perMS = c.digitsPerMS(values[0], values[len(values)-1])
		for i := range len(values) - 1 {
			values[i] = values[i+1] - values[i]
		}
		values = values[:len(values)-1]
	}
	for i, v := range values {
		values[i] = v * c.scale
		if rounded := math.Round(values[i]*perMS) / perMS; rounded > 0 && c.SampleRate == 0 {
			values[i] = rounded
		}
		if !(values[i] > 1/stats.MaxMS && values[i] <= stats.MaxMS) {
			return nil, fmt.Errorf("an interval of %.3g ms is beyond any neuron; check the unit", values[i])
		}
	}
	return values, nil
}
