package spikefile

import "slices"

// spansIn returns those of one of NWB's tables of intervals, and the names of their two arrays. Those are nil if there is no such table.
func (p *pool) spansIn(table string) (spans []span, names []string) {
	names = []string{table + ".start_time", table + ".stop_time"}
	ends := those(p.arrays, func(a array) bool { return slices.Contains(names, a.name) && a.number != nil })
	if len(ends) != 2 || ends[0].size() != ends[1].size() {
		return nil, nil
	}
	for i := range ends[0].size() {
		if a, b := ends[0].number(i), ends[1].number(i); isFinite(a - b) {
			spans = append(spans, span{min(a, b), max(a, b)})
		}
	}
	return spans, names
}

// takeInvalidTimes takes the table of the times that are to be left out of any analysis.
func (c *collector) takeInvalidTimes() {
	var names []string
	if c.invalid, names = c.pool.spansIn("invalid_times"); names != nil {
		c.pool.takeNamed(names...)
		c.account.use("without the %s in \"invalid_times\"", numberOf(len(c.invalid), "period"))
	}
}

// observeOnlyTrials takes the trials for the time observed, if many spikes are due between them and there is none.
func (c *collector) observeOnlyTrials() {
	trials, names := c.pool.spansIn("trials")
	if trials = united(trials); len(trials) < 2 {
		return
	}
	spikes, within, length := 0, 0, 0.0
	for _, trial := range trials {
		length += trial.to - trial.from
	}
	for _, s := range c.all {
		if s.hasObserved || !slices.IsSorted(s.values) {
			return
		}
		spikes += len(s.values)
		for _, trial := range trials {
			within += len(trial.of(s.values))
		}
	}
	const many = 20
	between := trials[len(trials)-1].to - trials[0].from - length
	if within < spikes || !(float64(spikes)*between/length >= many) {
		return
	}
	for _, s := range c.all {
		s.observe(trials...)
	}
	c.pool.takeNamed(names...)
	c.doubt("no spike lies between its trials, so only those count as observed; if the cells were silent there, give --ignore trials")
}
