// Package runner runs a sweep, and writes the same folder of results as the command
// "spikesweep run".
package runner

import (
	"context"
	"path/filepath"

	"spikesweep/internal/engine"
	"spikesweep/internal/spec"
	"spikesweep/sweep"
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
	// Shards, if not 0, runs only share number Shard of so many, and writes no tables.
	// A later run without shards joins their work and finishes what is missing.
	Shard, Shards int
	// Fresh discards the work that is saved in Dir.
	Fresh bool

	// Progress is told the part that is done, from 0 to 1, and Warn is given each
	// warning. Either may be nil. They are called from one goroutine at a time.
	Progress func(done float64)
	Warn     func(message string)
}

// Run does what is missing of a sweep, and returns the paths of the files that it
// wrote. If ctx is cancelled it saves its work and returns the context's error.
func Run(ctx context.Context, s *sweep.Sweep, o Options) (paths []string, err error) {
	report, err := engine.Run(ctx, (*spec.Handle)(s).Sweep(), engine.Options{
		Dir: o.Dir, Format: o.Format, Workers: o.Workers, Shard: o.Shard, Shards: o.Shards, Fresh: o.Fresh,
		Progress: o.Progress, Warn: o.Warn,
	})
	for _, name := range report.Files {
		paths = append(paths, filepath.Join(o.Dir, name))
	}
	return paths, err
}
