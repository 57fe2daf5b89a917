package sweep

import (
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/stats"
)

// RecordingMeasure returns what is measured on recorded trains, after overrides of the form
// measure.KEY=VALUE. Its type is internal to this module.
func RecordingMeasure(overrides []string) (stats.Options, error) {
	c, root := &checker{file: "the command line"}, &node{IsTable: true}
	c.override(root, overrides)
	for _, field := range c.table(root, "measure", "trials").Get("trials").Fields() {
		c.fail(field, "this is for trials; give the extent of one, as in --window=0s,1s")
	}
	n := root.Get("measure")
	m := c.measure(n, stats.Options{stats.WithSpectrum.Name: true})
	for _, key := range stats.Keys() {
		if _, named := m[key.Name].(string); named && key.OrParam {
			c.fail(n.Get(key.Name), "a recording has no parameters; give a number")
		} else if m.Has(key) && key.Simulated {
			c.fail(n.Get(key.Name), "this is for simulations; leave it out")
		}
	}
	return m, c.err()
}

// RecordingTrials is RecordingMeasure for trials that lie between two times, and overrides of the form trials.KEY=VALUE.
// It sets trials.count only if an override does.
func RecordingTrials(overrides []string, fromMS, toMS float64) (stats.Options, error) {
	c, root := &checker{file: "the command line"}, &node{IsTable: true}
	c.override(root, overrides)
	for _, field := range c.table(root, "measure", "trials").Get("measure").Fields() {
		c.fail(field, "this is measured on a steady train, and not in trials; leave it out, or --window")
	}
	n := c.table(root.Get("trials"), "count", "bin_ms", "keep", "windows_ms")
	m := stats.Options{stats.TrialKeep.Name: int64(stats.TrialKeep.High)}
	for _, key := range []stats.Key{stats.TrialCount.Key, stats.TrialBinMS.Key, stats.TrialKeep.Key, stats.TrialWindows.Key} {
		if given := n.Get(strings.TrimPrefix(key.Name, stats.TrialsTable)); given != nil {
			m = m.With(key, c.measureValue(given, key))
		}
	}
	m = m.With(stats.TrialFromMS.Key, fromMS).With(stats.TrialDurationMS.Key, toMS)
	for _, w := range stats.TrialWindows.Of(m).List() {
		if w.FromMS < fromMS || w.ToMS > toMS {
			c.fail(n.Get("windows_ms"), "%s does not lie within --window, from %g to %g ms; change either", w.Name, fromMS, toMS)
		}
	}
	if c.faults == 0 && m.With(stats.TrialCount.Key, int64(1)).Check() != nil {
		return m, message.Input("--window is from %g to %g ms, and both must be multiples of the PSTH's bin of %g ms, of which there may be 100,000; "+
			"change it, or the bin with --set trials.bin_ms", fromMS, toMS, stats.TrialBinMS.Of(m))
	}
	return m, c.err()
}
