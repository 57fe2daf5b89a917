package engine

import (
	"fmt"
	"strconv"
	"strings"

	"spikesweep/internal/checkpoint"
	"spikesweep/internal/folder"
	"spikesweep/internal/results"
	"spikesweep/internal/spec"
	"spikesweep/internal/table"
)

// A Status says how far the sweep of a folder has come.
type Status struct {
	checkpoint.Layout
	Rows, RowsDone int
	// Done is the part of the work that is saved, from 0 to 1.
	Done float64
	// Unfinished lists the shards that have work left; a run without shards is shard 0.
	Unfinished []int
	// Published says that the tables are those of this sweep.
	Published bool
	Damage    []string
}

// Survey reads the status of a folder, in which runs may be going on.
func Survey(dir string) (Status, error) {
	s, layout, err := Recall(dir)
	if err != nil {
		return Status{}, err
	}
	index, err := checkpoint.Read(dir)
	if err != nil {
		return Status{}, err
	}
	defer index.Close()
	status := survey(s, layout, index)
	f, err := folder.Open(dir)
	if err != nil {
		return status, err
	}
	for _, format := range table.Formats {
		if f.Origin(results.Summary+"."+format) == folder.Digest(s.Text) && f.Has(results.Summary+"."+format) {
			status.Published = true
		}
	}
	return status, nil
}

func survey(s *spec.Sweep, layout checkpoint.Layout, index *checkpoint.Index) Status {
	status := Status{Layout: layout, Rows: s.Len(), Damage: index.Damage}
	unfinished := make([]bool, max(layout.Shards, 1))
	var key spec.Hash
	var whole bool
	for sh := range deal(s, layout.Shards) {
		if sh.Index == 0 {
			key, whole = s.Point(sh.row).Key(), true
		}
		done := index.Share(key, sh.Piece)
		status.Done += done / float64(sh.Of) / float64(s.Len())
		if done < 1 {
			unfinished[sh.shard], whole = true, false
		}
		if whole && sh.Index == sh.Of-1 {
			status.RowsDone++
		}
	}
	for shard, left := range unfinished {
		if left {
			status.Unfinished = append(status.Unfinished, shard)
		}
	}
	return status
}

// Incomplete is the error of a merge that comes too soon.
type Incomplete struct {
	Dir string
	Status
}

func (e *Incomplete) Error() string {
	if e.Shards == 0 {
		return fmt.Sprintf("%s: only %d of %d rows are finished; run the sweep again to finish it", e.Dir, e.RowsDone, e.Rows)
	}
	return fmt.Sprintf("%s: %d of %d shards are missing or unfinished: %s; run them, or copy their folders here (\"spikesweep status\" gives the command)",
		e.Dir, len(e.Unfinished), e.Shards, Ranges(e.Unfinished))
}

// Ranges spells sorted numbers as "0-3,7".
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		part, first := strconv.Itoa(numbers[i]), i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
