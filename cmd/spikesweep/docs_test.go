package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"spikesweep/internal/stats"
	"spikesweep/internal/testkit"
	"spikesweep/sweep"
)

// named returns the words that the docs' tables set as code.
func named(t *testing.T, pages ...string) map[string]bool {
	names := map[string]bool{}
	for _, page := range pages {
		for line := range strings.Lines(testkit.Read(t, "../../docs/"+page)) {
			for _, match := range regexp.MustCompile("`(\\w+)`(\\\\\\*)?").FindAllStringSubmatch(line, -1) {
				if strings.HasPrefix(line, "|") {
					names[match[1]] = true
					names[match[1]+"_se"] = names[match[1]+"_se"] || match[2] != "" // a star marks an estimate
				}
			}
		}
	}
	return names
}

func TestTheDocsListEveryModel(t *testing.T) {
	docs := testkit.Read(t, "../../docs/models.md") + testkit.Read(t, "../../docs/equations.md")
	for _, m := range sweep.Models() {
		if listing := call(t, 0, "", "models", m.Name); !strings.Contains(docs, listing) {
			t.Errorf("the docs lack this output of \"spikesweep models\":\n%s", listing)
		}
	}
}

func TestTheDocsNameEveryKeyTableAndColumn(t *testing.T) {
	keys, names := named(t, "sweeps.md"), named(t, "results.md")
	for _, key := range stats.Keys() {
		if name, ofTrials := strings.CutPrefix(key.Name, stats.TrialsTable); !keys[name] && (!ofTrials || !named(t, "responses.md")[name]) {
			t.Errorf("the docs lack the key %s", key.Name)
		}
	}
	inNewFolder(t, "s.toml", small+"[measure]\nspectrum = true\nserial_lags = 1\nkeep_intervals = 1")
	call(t, 0, "", "run", "s.toml", "--format", "csv")
	for _, p := range sweep.Models()[0].Params {
		names[p.Name] = true
	}
	paths, _ := filepath.Glob("results/s/*.csv")
	for _, path := range paths {
		header, _, _ := strings.Cut(testkit.Read(t, path), "\n")
		for _, name := range append(strings.Split(header, ","), stem(path)) {
			if !names[name] {
				t.Errorf("the docs lack %s, of %s", name, path)
			}
		}
	}
}
