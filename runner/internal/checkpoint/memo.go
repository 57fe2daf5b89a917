package checkpoint

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"spikesweep/internal/message"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/point"
)

const memoName = "match.memo"

// A Memo has the answer to each question that a match has asked. A match always asks the same ones in
// turn, so it resumes by starting over. An answer that is damaged is only worked out again.
type Memo struct {
	path string
	lock *flock.Flock

	mu      sync.Mutex
	file    *os.File
	records map[point.Hash][]byte
	asked   map[point.Hash]bool
}

// OpenMemo takes hold of a folder's. Close must follow.
func OpenMemo(dir string, fresh bool) (*Memo, error) {
	const patience = 200 * time.Millisecond
	m := &Memo{path: filepath.Join(dir, folder.Checkpoints, memoName), records: map[point.Hash][]byte{}, asked: map[point.Hash]bool{}}
	if err := os.MkdirAll(filepath.Dir(m.path), 0o777); err != nil {
		return nil, err
	}
	held, busy, err := folder.Lock(m.path+".lock", false, patience)
	if busy {
		return nil, message.Input("another match is running in %s; wait for it, or %s", dir, message.OtherFolder)
	}
	m.lock = held
	mode := os.O_CREATE | os.O_WRONLY | os.O_APPEND
	if fresh {
		mode |= os.O_TRUNC
	} else if err == nil {
		err = m.load()
	}
	if err == nil {
		m.file, err = os.OpenFile(m.path, mode, 0o666)
	}
	if err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

func (m *Memo) load() error {
	data, err := os.ReadFile(m.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	_, err = scan(bytes.NewReader(data), 0, int64(len(data)), func(r record) error {
		m.records[r.key()] = bytes.Clone(r.data)
		return nil
	})
	return err
}

// Recall returns the saved answer of a key, or else finds and saves it. Several goroutines may call it at once.
func Recall[T any](m *Memo, key point.Hash, find func() (T, error)) (answer T, err error) {
	m.mu.Lock()
	saved := m.records[key]
	m.asked[key] = true
	m.mu.Unlock()
	if saved != nil && (record{data: saved}).decode(&answer) == nil {
		return answer, nil
	}
	if answer, err = find(); err != nil {
		return answer, err
	}
	data, err := encode(kindAnswer, key, answer)
	if err != nil {
		return answer, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.records[key] = bytes.Clone(data)
	if _, err := m.file.Write(data); err != nil {
		return answer, fmt.Errorf("cannot write %s: %w; %s", m.path, err, folder.Remedy(err))
	}
	return answer, nil
}

// Tidy drops the answers that were not asked for, and ends the saving.
func (m *Memo) Tidy() error {
	var kept []byte
	for _, key := range slices.SortedFunc(maps.Keys(m.asked), func(a, b point.Hash) int { return bytes.Compare(a[:], b[:]) }) {
		kept = append(kept, m.records[key]...)
	}
	if err := m.file.Close(); err != nil {
		return err
	}
	return folder.WriteFile(m.path, kept)
}

// Close lets go of the folder.
func (m *Memo) Close() {
	if m.file != nil {
		_ = m.file.Close() // each write has reported its own error
	}
	if m.lock != nil {
		_ = m.lock.Close()
	}
}
