package runner

import (
	"os"
	"runtime"
	"slices"
	"strconv"

	"spikesweep/internal/message"
	"spikesweep/internal/output/table"
)

// Options say where and how a sweep is run. None of them changes a number. The
// struct may gain fields, so write its literals with field names.
type Options struct {
	// Dir is the folder of the results. It is required.
	Dir string
	// Format is "parquet", which is the default, "arrow" or "csv".
	Format string
	// Workers is 0 for as many as the process is allowed cores.
	Workers int
	// Portable avoids vector instructions.
	Portable bool
	// Shards, if not 0, runs only share number Shard of so many, and writes no tables.
	// Merge joins their work; a later run without shards also finishes what is missing.
	Shard, Shards int
	// Fresh discards the work that is saved in Dir.
	Fresh bool
	// NoDefaultPlots draws only the plots that the sweep lists.
	NoDefaultPlots bool

	// Progress is told the part that is done, from 0 to 1, and Warn is given each
	// warning. Counted is told how many rows, or for a shard pieces of rows, are to be run
	// and how many are reused. Doing is told in a few words, for people, of work that Progress does
	// not count, such as solving; and "" when there is none. Any may be nil. They are called from one goroutine at a time.
	Progress func(done float64)
	Doing    func(what string)
	Warn     func(message string)
	Counted  func(run, reused int)
}

// Limits of the options.
const (
	maxWorkers = 4096
	maxShards  = 1_000_000
)

// Cores returns how many cores the process is allowed: by its affinity, its cgroup,
// and the grant of Slurm, Grid Engine, PBS or LSF, which not every cluster enforces.
func Cores() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS", "PBS_NUM_PPN", "LSB_DJOB_NUMPROC"} {
		if granted, _ := strconv.Atoi(os.Getenv(name)); granted > 0 {
			return min(granted, runtime.GOMAXPROCS(0))
		}
	}
	return runtime.GOMAXPROCS(0)
}

func (o *Options) complete() error {
	if o.Format == "" {
		o.Format = table.Formats[0]
	}
	if o.Workers == 0 {
		o.Workers = Cores()
	}
	if o.Progress == nil {
		o.Progress = func(float64) {}
	}
	if o.Doing == nil {
		o.Doing = func(string) {}
	}
	if o.Counted == nil {
		o.Counted = func(int, int) {}
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	switch {
	case o.Dir == "":
		return message.Input("no folder was given for the results")
	case !slices.Contains(table.Formats, o.Format):
		return message.Input("format %q is not known; %s", o.Format, message.Hint(o.Format, table.Formats))
	case o.Workers < 0 || o.Workers > maxWorkers:
		return message.Input("%d workers is out of range; ask for 1 to %d", o.Workers, maxWorkers)
	case o.Shards < 0 || o.Shards > maxShards || o.Shard < 0 || o.Shard >= max(o.Shards, 1):
		return message.Input("there is no shard %d/%d; I/N counts I from 0 to N-1, and N is at most %d", o.Shard, o.Shards, maxShards)
	}
	return nil
}
