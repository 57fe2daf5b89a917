package sweep

import (
	"slices"
	"strings"

	"spikesweep/internal/compute/native"
	"spikesweep/internal/output/column"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

func measureKeys() []string { return keysUnder("") }

// keysUnder returns the keys of [measure], or with its prefix those of [trials].
func keysUnder(prefix string) (names []string) {
	for _, key := range stats.Keys() {
		if name, found := strings.CutPrefix(key.Name, prefix); found && !strings.Contains(name, ".") {
			names = append(names, name)
		}
	}
	return names
}

// measure reads a table of measures over those inherited.
func (c *checker) measure(n *node, m stats.Options) stats.Options { return c.options(n, "", m) }

func (c *checker) options(n *node, prefix string, m stats.Options) stats.Options {
	n = c.table(n, keysUnder(prefix)...)
	before := c.faults
	for _, key := range stats.Keys() {
		if name, found := strings.CutPrefix(key.Name, prefix); found && n.Get(name) != nil {
			m = m.With(key, c.measureValue(n.Get(name), key))
		}
	}
	if n == nil || c.faults > before {
		return m
	}
	if objection := m.Check(); objection != nil {
		at := n
		for _, key := range slices.Backward(objection.Keys) {
			at = firstOf(n.Get(strings.TrimPrefix(key, prefix)), at)
		}
		c.fail(at, "%s", objection.Text)
	}
	return m
}

func (c *checker) names(n *node, key stats.Key) stats.Names {
	var names []string
	for _, item := range n.Items() {
		switch name := c.text(item, "v"); {
		case len(strings.Fields(name)) != 1 || slices.Contains(names, name):
			c.fail(item, "%.60q is no name, or is given twice; write a list such as [\"v\", \"w\"]", name)
		case len(names) == 1 && key.Most == 1:
			c.fail(item, "give only one name; a [[case]] for each can have others")
		case len(names) == key.Most:
			c.fail(item, "there are over %d names; give fewer", key.Most)
		default:
			names = append(names, name)
		}
	}
	return stats.Names(strings.Join(names, " "))
}

func (c *checker) numbers(n *node, key stats.Key) any {
	before, given := c.faults, c.values(n, models.Param{Domain: models.NonNegative}, false)
	if c.faults == before && given.count > key.Most {
		c.fail(n, "there are %d values; give at most %d", given.count, key.Most)
	}
	var all []float64
	for i := 0; c.faults == before && i < given.count; i++ {
		all = append(all, c.between(&node{Value: given.at(i), Line: n.Line, Path: n.Path}, key.Low, key.Low, key.High))
	}
	if c.faults > before {
		return key.Default
	}
	return stats.NumbersOf(all...)
}

func (c *checker) windows(n *node, key stats.Key) stats.Windows {
	if len(c.table(n).Fields()) > key.Most {
		c.fail(n, "there are over %d windows; give fewer", key.Most)
	}
	var all []native.Window
	for _, field := range n.Fields() {
		switch {
		case !identifier.MatchString(field.Name) || strings.HasSuffix("_"+field.Name, column.SE("")):
			c.fail(field, "%.60q cannot name a window, whose columns end in its name; use letters, digits and _, and do not end in se", field.Name)
		case !field.IsList() || len(field.Children) != 2:
			c.fail(field, "must be a list of the start and the end, as in [0, 50]")
		default:
			before := c.faults
			w := native.Window{Name: field.Name, FromMS: c.between(field.Children[0], 0, key.Low, key.High), ToMS: c.between(field.Children[1], 0, key.Low, key.High)}
			if c.faults == before && w.FromMS >= w.ToMS {
				c.fail(field, "it must end after it starts; give the earlier time first")
			}
			all = append(all, w)
		}
	}
	return stats.WindowsOf(all)
}

func (c *checker) measureValue(n *node, key stats.Key) any {
	switch fallback := key.Default.(type) {
	case stats.Names:
		return c.names(n, key)
	case stats.Numbers:
		return c.numbers(n, key)
	case stats.Windows:
		return c.windows(n, key)
	case float64:
		if name, named := n.Value.(string); named && key.OrParam {
			return name
		}
		return c.between(n, fallback, key.Low, key.High)
	case int64:
		return c.whole(n, fallback, int64(key.Low), int64(key.High))
	case bool:
		return c.flag(n, fallback)
	}
	return c.choice(n, key.Default.(string), key.Choices...)
}

// checkMeasure holds the measures against one point. place finds a key's node.
func (c *checker) checkMeasure(p point.Point, cell models.Cell, place func(keys ...string) *node) {
	if objection := p.Measure.Fit(p.MaxMS()); objection != nil {
		c.fail(place(objection.Keys...), "%s", objection.Text)
	}
	if stats.StepError.Of(p.Measure) && p.Native(cell).Step == nil {
		c.fail(place(stats.StepError.Name), "model %q has no step that it nears a limit by; this is for equations and integrate_fire", p.Model.Name)
	}
	c.checkProbe(p, cell, place)
	if p.Measure.Rested() && cell.Rested == nil {
		c.fail(place(stats.CountStart.Name), `model %q, as set here, has no rested state for a window to start from; use "running"`, p.Model.Name)
	}
}
