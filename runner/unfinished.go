package runner

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"spikesweep/internal/message"
	"spikesweep/internal/stimulus"
	"spikesweep/models"
	"spikesweep/runner/internal/checkpoint"
)

// MergeFinished writes to the empty folder o.Dir the tables of those rows of a run that are finished, and returns their paths.
// It changes nothing in the run's own folder, where work may be going on. own are as in Merge.
func MergeFinished(ctx context.Context, run string, o Options, own ...models.Model) (paths []string, err error) {
	o.Shard, o.Shards, o.Fresh = 0, 0, false
	if err := o.complete(); err != nil {
		return nil, err
	}
	s, layout, err := recall(ctx, run, own)
	if err != nil {
		return nil, err
	}
	if entries, _ := os.ReadDir(o.Dir); len(entries) > 0 {
		return nil, message.Input("%s is not empty; give a new folder for the rows that are finished", o.Dir)
	}
	saved := filepath.Join(o.Dir, checkpoint.Folder)
	defer func() { _ = os.RemoveAll(saved) }()
	if err := errors.Join(copyRows(filepath.Join(run, checkpoint.Folder), saved), stimulus.Keep(o.Dir, s.Files)); err != nil {
		return nil, err
	}
	store, err := checkpoint.Open(o.Dir, checkpoint.Layout{}, 0, false, nil)
	if err != nil {
		return nil, err
	}
	defer store.Close()
	lacksAPiece := map[int]bool{}
	for sh := range deal(s, layout.Shards) {
		lacksAPiece[sh.row] = lacksAPiece[sh.row] || store.Share(s.Point(sh.row).Key(), sh.Piece) < 1
	}
	r := newRun(s, store, o)
	r.gatherFrom = layout.Shards
	if err := r.finishAll(ctx, func(sh share) bool { return !lacksAPiece[sh.row] }); err != nil {
		return nil, err
	}
	s.Plots = nil
	return publish(ctx, s, store, o)
}

// copyRows copies the files of finished work. They are only ever appended to, so at worst the last record of a copy is torn.
func copyRows(from, to string) error {
	names, err := fs.Glob(os.DirFS(from), "*.rows")
	err = errors.Join(err, os.MkdirAll(to, 0o777))
	for _, name := range names {
		err = errors.Join(err, copyFile(filepath.Join(from, name), filepath.Join(to, name)))
	}
	return err
}

func copyFile(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}
