package spikefile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var units = map[string]string{
	"s": "s", "sec": "s", "secs": "s", "second": "s", "seconds": "s",
	"ms": "ms", "msec": "ms", "msecs": "ms", "millisecond": "ms", "milliseconds": "ms",
	"us": "us", "µs": "us", "μs": "us", "usec": "us", "µsec": "us", "μsec": "us", "microsecond": "us", "microseconds": "us",
}

var msPer = map[string]float64{"s": 1000, "ms": 1, "us": 0.001}

// Words that say what a column holds.
var (
	timeWords     = strings.Fields("t ts time times timestamp timestamps spiketime spiketimes")
	intervalWords = strings.Fields("isi isis interval intervals")
	vagueWords    = strings.Fields("spike spikes sample samples event events")
	fillerWords   = strings.Fields("in of interspike inter")
	// cellWords are in order of preference. The last are of places or occasions, within which a unit may be numbered.
	cellWords = [][]string{{"point"}, strings.Fields("cell cells neuron neurons unit units cluster clusters sender senders gid node"),
		strings.Fields("i train id ids name label template templates"), placeWords}
	placeWords = strings.Fields("channel channels chan ch electrode well tetrode shank probe animal subject mouse rat session condition")
	// sortWords are a sorter's for the units of one channel.
	sortWords      = strings.Fields("sort sortcode codes clu")
	clusterWords   = strings.Fields("cluster clusters")
	templateWords  = strings.Fields("template templates")
	conditionWords = []string{"condition"}
	trialWords     = strings.Fields("trial trials sweep repetition repeat rep segment")
	labelWords     = strings.Fields("quality group label labels")
	eventWords     = strings.Fields("stim stimulus stimuli onset onsets offset offsets trigger triggers ttl cue reward marker markers")
	// measureWords are of what is measured at each spike.
	measureWords = strings.Fields("amp amps amplitude amplitudes peak valley trough width height energy sample samples frame uv mv pc wf waveform")
)

var camelCase = regexp.MustCompile(`(\p{Ll}\p{Ll})(\p{Lu})`)

// A heading is the words of a column's name.
type heading []string

func wordsOf(name string) heading {
	return strings.FieldsFunc(strings.ToLower(camelCase.ReplaceAllString(name, "$1 $2")), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '\''
	})
}

func (h heading) has(lists ...[]string) bool {
	return slices.ContainsFunc(slices.Concat(lists...), func(word string) bool { return slices.Contains(h, word) })
}

// unit returns the unit that ends the name, or "". "per s" is a rate's.
func (h heading) unit() string {
	if len(h) == 0 || slices.Contains(h, "per") {
		return ""
	}
	return units[h[len(h)-1]]
}

// plainly reports whether the name says times or intervals, and nothing else.
func (h heading) plainly() bool {
	known := slices.Concat(timeWords, intervalWords, vagueWords, fillerWords)
	return len(h) > 0 && !slices.ContainsFunc(h, func(word string) bool { return units[word] == "" && !slices.Contains(known, word) }) &&
		(h.has(timeWords, intervalWords) || h.unit() != "")
}

// is reports whether a name says one of some words, and only what may go with it: "cell_id" and "spike_clusters" do, and "cell_type" does not.
func (h heading) is(words []string) bool {
	allowed := slices.Concat(words, strings.Fields("id ids name label no nr num number index idx spike spikes"))
	ofSpike := h.has(vagueWords) && h.has([]string{"id", "ids", "i"}) && !h.has(cellWords[1], placeWords)
	return h.has(words) && !ofSpike && !slices.ContainsFunc(h, func(word string) bool { return !slices.Contains(allowed, word) })
}

// saysMeasured also holds of a numbered name, such as pc1.
func (h heading) saysMeasured() bool { return h.withoutDigits().has(measureWords) }

func (h heading) saysEvents() bool {
	return h.withoutDigits().has(eventWords) && !h.withoutDigits().has(cellWords[1], []string{"spike", "spikes"})
}

func (h heading) withoutDigits() (words heading) {
	for _, word := range h {
		if word = withoutDigits(word); word != "" {
			words = append(words, word)
		}
	}
	return words
}

func withoutDigits(name string) string { return strings.TrimRight(name, "0123456789") }

func namesCells(name string) bool { return slices.ContainsFunc(cellWords, wordsOf(name).is) }
