package main

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A madeUp file has known trains, and the answers that a user who knows them would give.
type madeUp struct {
	*rand.Rand
	content string
	// ticks has the times, in tenths of a ms, of each trial of each row that analyze should give.
	ticks [][][]int
	unit  string
	// roles has the flag that each column or array belongs to, by its name and its number. truths are other answers that are right.
	roles  map[string]string
	truths []string
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// oddNames says nothing of what a column holds, or the wrong thing.
func (m *madeUp) oddNames() []string {
	names := []string{"who", "x7", "größe", "a b", "it's", "class", "2nd", "code", "depth", "Var1", "kind", "n°", "amplitude"}
	m.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	return names
}

func (m *madeUp) train(mayBeSilent bool) (ticks []int) {
	if mayBeSilent && m.IntN(4) == 0 {
		return nil
	}
	pace := pick(m.Rand, 50, 300, 2000)
	for range 4 + m.IntN(20) {
		ticks = append(ticks, 10+m.IntN(pace))
		if n := len(ticks); n > 1 {
			ticks[n-1] += ticks[n-2]
		}
	}
	return ticks
}

// cells makes two or more that have one trial each. One, at least, fires.
func (m *madeUp) cells(mayBeSilent bool) {
	count := 2 + m.IntN(4)
	firing := m.IntN(count)
	for i := range count {
		m.ticks = append(m.ticks, [][]int{m.train(mayBeSilent && i != firing)})
	}
}

func (m *madeUp) value(tick int) float64 {
	return float64(tick) / map[string]float64{"s": 1e4, "ms": 10, "us": 0.01}[m.unit]
}

func (m *madeUp) spell(ticks ...int) (fields []string) {
	for _, tick := range ticks {
		fields = append(fields, strconv.FormatFloat(m.value(tick), 'f', -1, 64))
	}
	return fields
}

func (m *madeUp) write(lines [][]string, separators ...string) {
	separator, end := pick(m.Rand, separators...), pick(m.Rand, "\n", "\r\n")
	m.content = pick(m.Rand, "", "", "# made up"+end)
	for _, fields := range lines {
		m.content += strings.Join(fields, separator) + end
	}
}

// longTable has a row for each spike.
func (m *madeUp) longTable() {
	odd := m.oddNames()
	cells, trials, conditions := 1+m.IntN(3), pick(m.Rand, 1, 4, 6), 1
	if trials > 1 {
		conditions = 1 + m.IntN(2)
	}
	names := map[string]string{
		"--time-column": pick(m.Rand, "time", "t ("+m.unit+")", "st", "when"), "--cell-column": pick(m.Rand, "unit", "Cell ID", odd[0], odd[0]),
		"--trial-column": pick(m.Rand, "trial", odd[1]), "--by": odd[2], "--ignore": odd[3],
	}
	flags := slices.Sorted(maps.Keys(names))
	m.Shuffle(len(flags), func(i, j int) { flags[i], flags[j] = flags[j], flags[i] })
	flags = slices.DeleteFunc(flags, func(flag string) bool { return trials == 1 && (flag == "--trial-column" || flag == "--by") })
	extra := pick(m.Rand, func() any { return m.IntN(3) }, func() any { return m.NormFloat64() }, func() any { return "ok" }, func() any { return "" })
	cellName, conditionName := pick(m.Rand, "%d", "n%d", "%d.0"), pick(m.Rand, "%d0", "0.%d5", "tone %d")
	type row struct {
		order  [2]int
		fields []string
	}
	var rows []row
	for cell := range cells {
		isSilent := cell > 0 && m.IntN(4) == 0
		m.ticks = append(m.ticks, make([][][]int, conditions)...)
		for trial := range trials {
			var ticks []int
			if !isSilent {
				ticks = m.train(false)
			}
			of := &m.ticks[cell*conditions+trial%conditions]
			*of = append(*of, ticks)
			for i := range max(len(ticks), 1) {
				r := row{order: [2]int{trial, 0}}
				values := map[string]string{"--cell-column": fmt.Sprintf(cellName, 3*cell+1), "--trial-column": fmt.Sprint(trial + 1),
					"--by": fmt.Sprintf(conditionName, trial%conditions), "--ignore": fmt.Sprint(extra())}
				if !isSilent {
					r.order[1], values["--time-column"] = ticks[i], m.spell(ticks[i])[0]
				}
				for _, flag := range flags {
					r.fields = append(r.fields, values[flag])
				}
				rows = append(rows, r)
			}
		}
	}
	if m.IntN(2) == 0 {
		slices.SortStableFunc(rows, func(a, b row) int { return slices.Compare(a.order[:], b.order[:]) })
	}
	lines := [][]string{nil}
	for j, flag := range flags {
		lines[0] = append(lines[0], names[flag])
		m.roles[names[flag]], m.roles[strconv.Itoa(j+1)] = flag, flag
	}
	for _, r := range rows {
		lines = append(lines, r.fields)
	}
	m.write(lines, ",", ";", "\t")
}

// wideTable has a column for each cell.
func (m *madeUp) wideTable() {
	m.truths = []string{"--layout columns"}
	hasHeader, padding := m.IntN(3) > 0, pick(m.Rand, "", "NaN", "NA", "#N/A", "0")
	m.cells(hasHeader || padding != "0") // zeros beside times are also how a table gives the spikes of cell 0
	hasNotes, hasIndex := hasHeader && m.IntN(3) == 0, hasHeader && m.IntN(3) == 0
	longest := slices.MaxFunc(m.ticks, func(a, b [][]int) int { return len(a[0]) - len(b[0]) })[0]
	odd, stem := m.oddNames(), pick(m.Rand, "unit%d", "SPK0%da", "")
	lines := make([][]string, len(longest)+1)
	for j, cell := range m.ticks {
		name := odd[j]
		if stem != "" {
			name = fmt.Sprintf(stem, j)
		}
		column := slices.Concat([]string{name}, m.spell(cell[0]...), slices.Repeat([]string{padding}, len(longest)-len(cell[0])))
		for i := range lines {
			lines[i] = append(lines[i], column[i])
		}
	}
	for i := range lines {
		if hasNotes {
			lines[i] = append(lines[i], []string{"Remarks", "checked", ""}[min(i, 1+i%2)])
		}
		if hasIndex {
			lines[i] = slices.Insert(lines[i], 0, []string{"", strconv.Itoa(i - 1)}[min(i, 1)])
		}
	}
	if !hasHeader {
		lines = lines[1:]
		for padding == "" && m.ticks[len(m.ticks)-1][0] == nil { // which is then no more than a separator too many
			m.ticks = m.ticks[:len(m.ticks)-1]
		}
	}
	m.write(lines, ",", ";", "\t")
}

// trainsInLines has a line for each cell.
func (m *madeUp) trainsInLines() {
	m.cells(true)
	m.truths = []string{"--layout lines"}
	odd, hasNames, padding := m.oddNames(), m.IntN(3) == 0, pick(m.Rand, "", "", "NaN", "0")
	m.ticks[0][0] = m.train(false) // or its name would be a title
	var lines [][]string
	for i, cell := range m.ticks {
		fields := m.spell(cell[0]...)
		if padding != "" {
			fields = append(fields, slices.Repeat([]string{padding}, 25-len(fields))...)
		}
		if hasNames {
			fields = slices.Insert(fields, 0, strings.ReplaceAll(odd[i], " ", "_"))
		}
		lines = append(lines, fields)
	}
	m.write(lines, ",", "\t", " ")
}

// blocks has each cell under a heading.
func (m *madeUp) blocks() {
	m.cells(false)
	m.truths = []string{"--layout blocks"}
	heading := pick(m.Rand, "Channel %d", "# cell %d", "\nunit_%d\n")
	var lines [][]string
	for i, cell := range m.ticks {
		cell[0][0] = 9 - i // so that the time starts again
		lines = append(lines, []string{fmt.Sprintf(heading, i)})
		lines = append(lines, slices.Collect(slices.Chunk(m.spell(cell[0]...), 1))...)
	}
	m.write(lines, "")
}

// raster has a line of counts in bins of 1 ms for each trial.
func (m *madeUp) raster() {
	m.truths = []string{"--layout raster --bin 1ms"}
	m.ticks = make([][][]int, 1)
	var lines [][]string
	for trial := range 1 + m.IntN(5) {
		var ticks []int
		fields := slices.Repeat([]string{"0"}, 60)
		for bin := m.IntN(20); bin < len(fields) && trial != 2; bin += 1 + m.IntN(15) {
			fields[bin] = "1"
			ticks = append(ticks, 10*bin)
		}
		m.ticks[0] = append(m.ticks[0], ticks)
		lines = append(lines, fields)
	}
	m.write(lines, ",", " ")
}

// archive has an array for each cell, or one of all the times and one of their cells.
func (m *madeUp) archive() {
	isApart := m.IntN(2) == 0
	m.cells(isApart)
	odd := m.oddNames()
	arrays := map[string][]float64{}
	times, cells := pick(m.Rand, "t", "spike_times", odd[5]), pick(m.Rand, "i", odd[6])
	for i, cell := range m.ticks {
		if isApart {
			times = odd[i]
			arrays[times] = nil
		}
		for _, tick := range cell[0] {
			arrays[times] = append(arrays[times], m.value(tick))
			if !isApart {
				arrays[cells] = append(arrays[cells], float64(i))
			}
		}
		m.roles[times] = "--field"
	}
	m.roles[cells] = cmp.Or(m.roles[cells], "--cell-column")
	if m.IntN(2) == 0 {
		arrays[odd[7]] = []float64{3, 1, 2}
		m.roles[odd[7]] = "--ignore"
	}
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d,), }\n", len(arrays[name]))
		member, _ := w.Create(name + ".npy")
		for _, part := range []any{[]byte("\x93NUMPY\x01\x00"), uint16(len(header)), []byte(header), arrays[name]} {
			_ = binary.Write(member, binary.LittleEndian, part)
		}
	}
	_ = w.Close()
	m.content = data.String()
}

// answer returns those of the flags in a question's answers that are true. Of a list it keeps the names that belong.
func (m *madeUp) answer(question string) (flags []string) {
	var fields []string
	for line := range strings.Lines(question) {
		offered, isAnswer := strings.CutPrefix(line, "  --")
		if !isAnswer {
			continue
		}
		offered, _, _ = strings.Cut("--"+offered, "  ")
		if slices.Contains(m.truths, offered) {
			return strings.Fields(offered)
		}
		flag, list, _ := strings.Cut(offered, " ")
		list = strings.NewReplacer(`'\''`, "'", "'", "").Replace(list)
		names := slices.DeleteFunc(strings.Split(list, ","), func(name string) bool { return m.roles[name] != flag })
		switch {
		case len(names) > 0 && flag == "--field":
			fields = names // the last answer has them all
		case len(names) > 0:
			flags = append(flags, flag, strings.Join(names, ","))
		}
	}
	if fields != nil {
		return []string{"--field", strings.Join(fields, ",")}
	}
	return flags
}
