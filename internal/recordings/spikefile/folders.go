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
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if path, err = timesIn(path); err != nil {
			return c.finish(err)
		}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, Account{}, message.Input("%w; give the path of a file of spike times", err)
	}
	dir, name := filepath.Split(path)
	switch {
	case klustersCells.MatchString(name):
		return c.finish(errors.New("this holds the cells of a Klusters file; give the .res file beside it"))
	case klusters.MatchString(name):
		return c.finish(c.readKlusters(path, data))
	case sortedTimes.MatchString(name):
		return c.finish(c.readSorted(dir, name, data))
	}
	return c.finish(c.read(data))
}

var (
	klusters, klustersCells = regexp.MustCompile(`\.res(\.\d+)?$`), regexp.MustCompile(`\.clu(\.\d+)?$`)
	sortedTimes             = regexp.MustCompile(`^(.*spikes?[._])(times|samples)(.*\.npy)$`)
	sampleRate              = regexp.MustCompile(`(?m)^\s*sample_rate\s*=\s*([\d.eE+_]+)\s*(#.*)?$|<samplingRate>\s*([\d.]+)`)
)

func timesIn(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	var found []string
	for _, e := range entries {
		if e.Name() == "spike_times.npy" || e.Name() == "spikes.times.npy" {
			return filepath.Join(dir, e.Name()), nil
		}
		if klusters.MatchString(e.Name()) || sortedTimes.MatchString(e.Name()) {
			found = append(found, e.Name())
		}
	}
	if len(found) != 1 {
		return "", cmp.Or(err, errors.New("this folder has no spike_times.npy, spikes.times.npy or single .res file; name the files to read"))
	}
	return filepath.Join(dir, found[0]), nil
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
	if c.Unit != "" || c.SampleRate > 0 && math.Abs(c.SampleRate/rate-1) > 0.001 {
		return fmt.Errorf("%s says that the times count samples at %v Hz, and --unit or --sample-rate says otherwise; drop the flag, or mend that file", path, rate)
	}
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
		err = c.takeRate(filepath.Join(dir, "params.py"))
	}
	for _, sibling := range []string{parts[1] + "clusters" + parts[3], parts[1] + "clusters.npy", parts[1] + "templates.npy"} {
		if data, problem := os.ReadFile(filepath.Join(dir, sibling)); !errors.Is(problem, fs.ErrNotExist) {
			cells, unread := parseNumPy("cluster", data)
			if problem = cmp.Or(problem, unread); problem != nil {
				return fmt.Errorf("%s: %w", sibling, problem)
			}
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
		data, _ := os.ReadFile(filepath.Join(dir, name))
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
func (c *collector) readKlusters(path string, data []byte) error {
	at := klusters.FindStringIndex(path)[0]
	clu, err := os.ReadFile(path[:at] + ".clu" + path[at+len(".res"):])
	if problem := c.takeRate(path[:at] + ".xml"); problem != nil || c.CellColumn == Pooled && err != nil {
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
	return c.readVectors(words("time", data, 0), words("cluster", clu, 1))
}
