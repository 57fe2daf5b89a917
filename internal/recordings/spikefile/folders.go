package spikefile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"spikesweep/internal/message"
	"spikesweep/internal/textfile"
)

// Open is Read for a path, which may be a sorter's folder. It also reads what lies beside the times: their cells, rate and labels.
func Open(path string, o Options) ([]Train, Account, error) {
	c := newCollector(path, o)
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, Account{}, message.Input("%w; give the path of a file of spike times", err)
	case info.IsDir():
		return c.finish(c.readFolder(path))
	}
	return c.finish(c.readFile(path))
}

func (c *collector) readFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	name := "spikes.npy"
	if !isSortingFolder(dir) {
		if name, err = timesAmong(entries); err != nil {
			return err
		}
	}
	err = c.readFile(c.opened(dir, name))
	for _, e := range entries {
		if !slices.Contains(c.files, e.Name()) {
			c.account.leaveOut(quoted(e.Name()), "not needed for the times and their cells")
		}
	}
	return err
}

// opened returns the path of a file that is about to be read, and notes it.
func (c *collector) opened(dir, name string) string {
	c.files = append(c.files, name)
	return filepath.Join(dir, name)
}

func (c *collector) readFile(path string) error {
	dir, name := filepath.Split(path)
	if name == "spikes.npy" && isSortingFolder(dir) {
		return c.readSortingFolder(dir)
	}
	data, err := os.ReadFile(path)
	switch {
	case err != nil:
		return fmt.Errorf("%w; give the path of a file of spike times", err)
	case klustersCells.MatchString(name):
		return errors.New("this holds the cells of a Klusters file; give the .res file beside it")
	case klusters.MatchString(name):
		return c.readKlusters(dir, name, data)
	case sortedTimes.MatchString(name):
		return c.readSorted(dir, name, data)
	}
	return c.read(data)
}

var (
	klusters, klustersCells = regexp.MustCompile(`\.res(\.\d+)?$`), regexp.MustCompile(`\.clu(\.\d+)?$`)
	sortedTimes             = regexp.MustCompile(`^(.*spikes?[._])(times|samples)(.*\.npy)$`)
	sampleRate              = regexp.MustCompile(`(?m)^\s*sample_rate\s*=\s*([\d.eE+_]+)\s*(#.*)?$|<samplingRate>\s*([\d.]+)`)
)

func timesAmong(entries []fs.DirEntry) (string, error) {
	var found []string
	for _, e := range entries {
		if e.Name() == "spike_times.npy" || e.Name() == "spikes.times.npy" {
			return e.Name(), nil
		}
		if klusters.MatchString(e.Name()) || sortedTimes.MatchString(e.Name()) {
			found = append(found, e.Name())
		}
	}
	if len(found) != 1 {
		return "", errors.New("this folder has no spike_times.npy, spikes.times.npy, " + sortingInfo + " or single .res file; name the files to read")
	}
	return found[0], nil
}

// takeRate reads the rate of samples from a file of settings, if there is one. That is data, and is never run.
func (c *collector) takeRate(path string) error {
	data, _ := os.ReadFile(path)
	data, _ = textfile.Decode(data)
	match := sampleRate.FindSubmatch(data)
	if match == nil {
		return nil
	}
	rate, _ := strconv.ParseFloat(strings.ReplaceAll(string(match[1])+string(match[3]), "_", ""), 64)
	return c.takeSampleRate(rate, filepath.Base(path))
}

// takeSampleRate takes the rate that some place gives. A flag may refine it.
func (c *collector) takeSampleRate(rate float64, place string) error {
	if !(rate > 0 && isFinite(rate)) {
		return fmt.Errorf("%s gives a sample rate of %v Hz; mend it", place, rate)
	}
	if c.Unit != "" || c.SampleRate > 0 && math.Abs(c.SampleRate/rate-1) > 0.001 {
		return fmt.Errorf("%s says that the times count samples at %v Hz, and --unit or --sample-rate says otherwise; drop the flag, or mend that", place, rate)
	}
	c.account.use("the rate from %s", place)
	c.SampleRate = cmp.Or(c.SampleRate, rate)
	return nil
}

// readSorted reads the times of Phy, Kilosort or ALF.
func (c *collector) readSorted(dir, name string, data []byte) error {
	parts := sortedTimes.FindStringSubmatch(name)
	times, err := parseNumPy("time", data)
	if err != nil {
		return err
	}
	switch {
	case strings.HasSuffix(parts[1], ".") && parts[2] == "times": // ALF's are in seconds
		times.name = "time_s"
	case times.whole:
		err = c.takeRate(c.opened(dir, "params.py"))
	}
	for _, sibling := range []string{parts[1] + "clusters" + parts[3], parts[1] + "clusters.npy", parts[1] + "templates.npy"} {
		if data, problem := os.ReadFile(c.opened(dir, sibling)); !errors.Is(problem, fs.ErrNotExist) {
			cells, unread := parseNumPy("cluster", data)
			if problem = cmp.Or(problem, unread); problem != nil {
				return fmt.Errorf("%s: %w", sibling, problem)
			}
			c.account.use("clusters from %s", sibling)
			c.takeLabels(dir)
			return cmp.Or(err, c.readVectors(times, cells))
		}
	}
	if _, problem := os.Stat(filepath.Join(dir, "params.py")); problem == nil && c.CellColumn != Pooled {
		return errors.New("there is no spike_clusters.npy beside it to tell the cells apart; put it there, or give --cell-column none to pool them")
	}
	return cmp.Or(err, c.readArray(times))
}

// takeLabels prefers those that were given in Phy to Kilosort's.
func (c *collector) takeLabels(dir string) {
	for _, name := range []string{"cluster_KSLabel.tsv", "cluster_info.tsv", "cluster_group.tsv"} {
		data, _ := os.ReadFile(c.opened(dir, name))
		data, _ = textfile.Decode(data)
		at := -1
		for l := range linesOf(string(data)) {
			switch fields := (dialect{separator: '\t'}).split(nil, l.text); {
			case l.number == 1:
				if at = slices.Index(fields, "group"); at < 0 {
					at = slices.Index(fields, "KSLabel")
				}
			case at > 0 && at < len(fields) && fields[at] != "":
				c.labels[fields[0]] = fields[at]
			}
		}
	}
}

// readKlusters reads a .res file and its .clu, which starts with the number of clusters.
func (c *collector) readKlusters(dir, name string, data []byte) error {
	at := klusters.FindStringIndex(name)[0]
	cluName := name[:at] + ".clu" + name[at+len(".res"):]
	clu, err := os.ReadFile(c.opened(dir, cluName))
	if problem := c.takeRate(c.opened(dir, name[:at]+".xml")); problem != nil || c.CellColumn == Pooled && err != nil {
		return cmp.Or(problem, c.read(data))
	}
	if err != nil {
		return fmt.Errorf("%w; it tells the cells apart, so put it there, or give --cell-column none to pool them", err)
	}
	words := func(name string, data []byte, skip int) vector {
		data, _ = textfile.Decode(data)
		all := strings.Fields(string(data))
		return textVector(name, all[min(skip, len(all)):])
	}
	err = c.readVectors(words("time", data, 0), words("cluster", clu, 1))
	c.weighFirstClusters()
	return err
}

// weighFirstClusters follows the convention of Klusters, in which the first two are no cells.
func (c *collector) weighFirstClusters() {
	artifacts, noise := c.byKey[key{cell: "0"}], c.byKey[key{cell: "1"}]
	if c.Cells != nil || len(c.all) == 1 {
		return
	}
	if artifacts != nil {
		c.all = slices.DeleteFunc(c.all, func(s *series) bool { return s == artifacts })
		c.account.leaveOut("cluster 0, of "+numberOf(len(artifacts.values), "spike"), "artifacts, by convention")
		c.warn("cluster 0 is left out, since Klusters keeps artifacts there; if it is a cell, name it and the others in --cells")
	}
	if noise != nil {
		c.warn("cluster 1 is read as a cell, though Klusters keeps noise and unsorted spikes there; choose the others with --cells")
	}
}
