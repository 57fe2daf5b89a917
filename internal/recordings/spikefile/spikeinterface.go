package spikefile

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A sorting is what SpikeInterface saves. Each segment is a recording with a clock of its own.
type sorting struct {
	samples, units, segments vector
	// allUnits names the silent ones too.
	allUnits     []string
	segmentCount int
	rateHz       float64
}

// sortingInfo is the file by which a folder of SpikeInterface's is known.
const sortingInfo = "numpysorting_info.json"

func (c *collector) readSortingFolder(dir string) error {
	var info struct {
		RateHz   float64           `json:"sampling_frequency"`
		Units    []json.RawMessage `json:"unit_ids"`
		Segments int               `json:"num_segments"`
	}
	text, err := os.ReadFile(c.opened(dir, sortingInfo))
	if err == nil {
		err = json.Unmarshal(text, &info)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; save the sorting again", sortingInfo, err)
	}
	data, err := os.ReadFile(c.opened(dir, "spikes.npy"))
	if err != nil {
		return fmt.Errorf("%w; save the sorting again", err)
	}
	fields, err := parseRecords(data)
	if err != nil {
		return err
	}
	s := sorting{rateHz: info.RateHz, segmentCount: info.Segments}
	for _, id := range info.Units {
		s.allUnits = append(s.allUnits, strings.Trim(string(id), `"`))
	}
	isNoUnit := func(index float64) bool { return index < 0 || index >= float64(len(s.allUnits)) }
	if len(fields) != 3 || fields[1].name != "unit_index" || !fields[1].whole || slices.ContainsFunc(fields[1].numbers(), isNoUnit) {
		return fmt.Errorf("spikes.npy does not fit %s; save the sorting again", sortingInfo)
	}
	s.samples, s.segments = fields[0], fields[2]
	s.units = textVector("", s.allUnits).picked("unit_index", fields[1].size(), func(i int) int { return int(fields[1].number(i)) })
	return c.readSorting(s, sortingInfo)
}

// takeSorting finds SpikeInterface's arrays in those of an .npz, which has two for each segment.
func (p *pool) takeSorting() (s sorting, found bool) {
	byName := map[string]array{}
	for _, a := range p.arrays {
		byName[a.name] = a
	}
	rate, ids := byName["sampling_frequency"], byName["unit_ids"]
	taken := []string{rate.name, ids.name, "num_segment"}
	var samples, segments []float64
	var units []string
	for ; ; s.segmentCount++ {
		segment := strconv.Itoa(s.segmentCount)
		times, labels := byName["spike_indexes_seg"+segment], byName["spike_labels_seg"+segment]
		if times.number == nil || labels.text == nil || times.size() != labels.size() {
			break
		}
		taken = append(taken, times.name, labels.name)
		samples = append(samples, times.numbers()...)
		segments = append(segments, slices.Repeat([]float64{float64(s.segmentCount)}, times.size())...)
		units = append(units, labels.texts()...)
	}
	if s.segmentCount == 0 || rate.number == nil || rate.size() != 1 || ids.text == nil {
		return s, false
	}
	p.takeNamed(taken...)
	s.samples, s.units, s.segments = numberVector("spike_indexes_seg0", samples), textVector("spike_labels_seg0", units), numberVector("segment", segments)
	s.allUnits, s.rateHz = ids.texts(), rate.number(0)
	return s, true
}

func (c *collector) readSorting(s sorting, rateFrom string) error {
	if err := c.takeSampleRate(s.rateHz, rateFrom); err != nil {
		return err
	}
	columns := []vector{s.samples, s.units}
	if s.segmentCount > 1 {
		columns = append(columns, s.segments)
	}
	table, err := sourceOf(columns...)
	if err != nil {
		return err
	}
	table.times, table.keys = 1, []int{1}
	c.counted = "element"
	if err := c.readSource(table); err != nil {
		return err
	}
	fired := map[string]bool{}
	for _, each := range c.all {
		fired[each.cell] = true
	}
	for _, unit := range s.allUnits {
		if !fired[unit] && c.CellColumn != Pooled {
			c.series(key{cell: unit})
		}
	}
	return nil
}

func isSortingFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, sortingInfo))
	return err == nil
}
