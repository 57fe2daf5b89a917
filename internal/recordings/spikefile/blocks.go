package spikefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A block is lines of numbers, and the text above them.
type block struct{ heading, rows []line }

// blocksOf cuts a text where words interrupt its numbers, or if none do, where an empty line does.
// tail is the text below the last block.
func blocksOf(text string, decimalComma bool) (blocks []block, tail []line, d dialect) {
	var numeric []line
	for l := range linesOf(text) {
		if startsWithNumber(l.text) && len(numeric) < headLines {
			numeric = append(numeric, l)
		}
	}
	if numeric == nil {
		return nil, nil, d
	}
	d = sniff(numeric, decimalComma)
	for l := range linesOf(text) {
		if first, _, _ := d.cut(d.evenBlanks(l.text)); !startsWithNumber(l.text) || !isNumberWord(first) {
			tail = append(tail, l)
			continue
		}
		if tail != nil || blocks == nil {
			blocks = append(blocks, block{heading: tail})
			tail = nil
		}
		last := &blocks[len(blocks)-1]
		last.rows = append(last.rows, l)
	}
	if len(blocks) == 1 {
		blocks = blocks[0].paragraphs()
	}
	return blocks, tail, d
}

func startsWithNumber(text string) bool {
	text = strings.TrimLeft(text, " \t+-.")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

// paragraphs cuts a block at its empty lines. The first keeps the heading.
func (b block) paragraphs() (all []block) {
	start := 0
	for i := 1; i <= len(b.rows); i++ {
		if i == len(b.rows) || b.rows[i].number > b.rows[i-1].number+1 {
			all = append(all, block{rows: b.rows[start:i]})
			start = i
		}
	}
	all[0].heading = b.heading
	return all
}

// weighBlocks looks at a text that could not be read. If the time starts again in its blocks, it says how to read those.
// needsWords says that there is another question, which comes first unless words part the blocks.
func (c *collector) weighBlocks(text string, needsWords bool) error {
	blocks, _, d := blocksOf(text, c.DecimalComma)
	first := func(l line) float64 {
		x, _ := d.number(d.split(nil, l.text)[0])
		return x
	}
	isRow := func(l line) bool { // whose first field is no number
		fields := d.split(nil, l.text)
		return len(fields) > 1 && len(fields) == len(d.split(nil, blocks[0].rows[0].text)) && (isGap(fields[0]) || slices.ContainsFunc(fields, isNumberWord))
	}
	isWords := func(l line) bool { return kindOf(l) == contentLine }
	restarts := 0
	for i := 1; i < len(blocks); i++ {
		if slices.ContainsFunc(blocks[i].heading, isRow) || needsWords && !slices.ContainsFunc(blocks[i].heading, isWords) {
			continue
		}
		if above := blocks[i-1].rows; first(blocks[i].rows[0]) < first(above[len(above)-1]) {
			restarts++
		}
	}
	if restarts == 0 || 2*restarts < len(blocks)-1 {
		return nil
	}
	return ask(fmt.Sprintf("%sit has %d blocks of numbers, and the time starts again in them", exporterOf(text), len(blocks)),
		answer{"--layout blocks", "if each block is a cell"}, answer{"--layout blocks --trains trials", "if each is a trial of one cell"})
}

// exporterOf names a program that is known to write blocks, as the start of a sentence.
func exporterOf(text string) string {
	for start, program := range map[string]string{`"INFORMATION"`: "Spike2", "MC_DataTool": "MC_DataTool"} {
		if strings.HasPrefix(text, start) {
			return "this is a text export of " + program + ": "
		}
	}
	return ""
}

// readBlocks reads a table, whose last column is the block of each row.
func (c *collector) readBlocks(text string) error {
	blocks, tail, d := blocksOf(text, c.DecimalComma)
	if blocks == nil {
		return errors.New("no line starts with a number, so it has no blocks; leave out --layout")
	}
	width := len(d.split(nil, blocks[0].rows[0].text))
	if err := checkBlocks(blocks, d, width); err != nil {
		return err
	}
	names := make([]string, width)
	if heading := blocks[0].heading; heading != nil {
		if header := d.header(heading, len(heading)-1, nil); len(header) == width && namesTimes(header) {
			names = header
		}
	}
	labels, areNamed := blockNames(blocks, d)
	c.leaveOutHeadings(blocks, tail)
	s := source{names: append(names, "block"), isText: make([]bool, width+1), keys: []int{width}, keysArePlaces: !areNamed}
	s.times = 1 + max(slices.IndexFunc(names, func(name string) bool { return wordsOf(name).plainly() }), 0)
	s.rows = func(yield func(*row) bool) {
		var fields []string
		r := &row{text: func(j int) string { return fields[j] }, number: func(j int) (float64, bool) { return d.number(fields[j]) }}
		for i, b := range blocks {
			for _, l := range b.rows {
				fields = append(d.split(fields[:0], l.text), labels[i])
				if r.place = l.number; !yield(r) {
					return
				}
			}
		}
	}
	return c.readSource(s)
}

// checkBlocks refuses lines of different widths, and a block that has several lines for each spike.
func checkBlocks(blocks []block, d dialect, width int) error {
	const leastSamples = 8
	var fields []string
	for _, b := range blocks {
		for _, l := range b.rows {
			if fields = d.split(fields[:0], l.text); len(fields) != width {
				return fmt.Errorf("line %d has %d fields, and the first line of numbers has %d; mend it", l.number, len(fields), width)
			}
		}
		parts := b.paragraphs()
		if len(parts) > 1 && !slices.ContainsFunc(parts, func(p block) bool { return len(p.rows) != len(parts[0].rows) || len(p.rows) < leastSamples }) {
			return fmt.Errorf("from line %d on it has runs of %d lines, as the samples of waveforms do; export the times alone", b.rows[0].number, len(parts[0].rows))
		}
	}
	return nil
}

// blockNames returns the last field of the headings that differs in every block, or else numbers.
func blockNames(blocks []block, d dialect) (names []string, areNamed bool) {
	if d.separator == ' ' {
		d.separator = 0
	}
	fields, shortest := make([][]string, len(blocks)), math.MaxInt
	for i, b := range blocks {
		for _, l := range b.heading {
			text, isComment := l.comment()
			if !isComment {
				text = l.text
			}
			fields[i] = d.split(fields[i], text)
		}
		slices.Reverse(fields[i])
		shortest = min(shortest, len(fields[i]))
	}
	for at := range shortest {
		names = names[:0]
		for _, of := range fields {
			names = append(names, of[at])
		}
		if distinct := slices.Compact(slices.Sorted(slices.Values(names))); len(distinct) == len(blocks) && distinct[0] != "" && len(blocks) > 1 {
			return names, !wordsOf(names[0]).withoutDigits().has(trialWords)
		}
	}
	names = nil
	for i := range blocks {
		names = append(names, strconv.Itoa(i+1))
	}
	return names, false
}

func (c *collector) leaveOutHeadings(blocks []block, tail []line) {
	numbers := func(lines []line) (all []int) {
		for _, l := range lines {
			all = append(all, l.number)
		}
		return all
	}
	var headings []int
	for _, b := range blocks {
		headings = append(headings, numbers(b.heading)...)
	}
	c.account.leaveOutLines(headings, "heading")
	c.account.leaveOutLines(numbers(tail), "no numbers follow")
}
