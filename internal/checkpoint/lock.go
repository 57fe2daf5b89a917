package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// Locks are the operating system's, which it drops when their holder dies. Shards
// share the folder's lock and each holds its own; any other writer holds the folder's alone.
const folderLock = "all.lock"

// lock waits only long enough to outlast a look by Busy. It returns a nil lock where
// the file system has none, as Lustre may not.
func lock(path string, shared bool) (held *flock.Flock, busy bool, err error) {
	const patience, retry = 300 * time.Millisecond, 20 * time.Millisecond
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	held = flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	try := held.TryLockContext
	if shared {
		try = held.TryRLockContext
	}
	switch ok, err := try(ctx, retry); {
	case ok:
		return held, false, nil
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
		return nil, false, nil
	case errors.Is(err, context.DeadlineExceeded):
		return nil, true, nil
	default:
		return nil, false, err
	}
}

func (s *Store) lock(dir string, layout Layout, shard int) error {
	names, what := []string{folderLock}, "this folder"
	if layout.Shards > 0 {
		names = append(names, layout.stem(shard)+".lock")
	}
	for i, name := range names {
		if i > 0 {
			what = fmt.Sprintf("shard %d/%d of this folder", shard, layout.Shards)
		}
		held, busy, err := lock(filepath.Join(s.dir, name), i == 0 && layout.Shards > 0)
		switch {
		case err != nil:
			return err
		case busy:
			return fmt.Errorf("%s: another spikesweep is already running on %s; wait for it to end, or choose another folder with --out", dir, what)
		case held == nil:
			s.Unlocked = true
		default:
			s.locks = append(s.locks, held)
		}
	}
	return nil
}

// Busy reports whether a process is running a shard now.
func Busy(dir string, layout Layout, shard int) bool {
	probe := flock.New(filepath.Join(dir, Folder, layout.stem(shard)+".lock"), flock.SetFlag(os.O_RDONLY))
	defer func() { _ = probe.Close() }()
	free, err := probe.TryRLock()
	return err == nil && !free
}
