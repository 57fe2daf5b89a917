package spikefile

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// An archive is the named arrays of an .npz file.
//
// The Python package writes one for each file that only it can open, and for trains in memory. It adds a manifest
// with what NumPy's format cannot say. It passes on all that it finds, and decides nothing.
type archive struct {
	manifest
	arrays []array
	// members has the content of each file in it.
	members map[string][]byte
}

const manifestName = "spikesweep.json"

// A manifest has the names of members where it means their content.
type manifest struct {
	// Source is the file that was converted.
	Source string
	// Times is the array of spike times, and Unit their unit, if the format says. A flag may correct the unit unless it is certain.
	Times, Unit   string
	UnitIsCertain bool `json:"unit_is_certain"`
	Arrays        []manifestEntry
	Sheets        []manifestEntry
}

type manifestEntry struct {
	Name, Values, Ends, Unread string
	Keys                       []manifestEntry
}

// An array may be a list of trains. Its vector then has their values, end to end.
type array struct {
	vector
	// ends has, for each train of a list, the rows up to its end. keys tell the trains apart.
	ends []int
	keys []vector
	// isColumn says that it is one of a table, in whose name a dot means nothing.
	isColumn bool
	// unread says why it has no vector.
	unread string
}

func (a array) isList() bool { return a.ends != nil }

// start returns the first row of a train.
func (a array) start(train int) int {
	if train == 0 {
		return 0
	}
	return a.ends[train-1]
}

// parent is the structure or table that an array is in, with the dot that ends it.
func (a array) parent() string {
	if a.isColumn {
		return ""
	}
	return a.name[:strings.LastIndex(a.name, ".")+1]
}

func (a array) shortName() string { return a.name[len(a.parent()):] }

func openArchive(data []byte) (*archive, error) {
	names, members, err := unzip(data)
	if err != nil {
		return nil, err
	}
	a := &archive{members: members}
	if text, has := members[manifestName]; has {
		return a, a.followManifest(text)
	}
	for _, name := range names {
		v, err := parseNumPy(strings.TrimSuffix(name, ".npy"), members[name])
		switch {
		case errors.Is(err, errNumPyType):
			a.addOtherType(strings.TrimSuffix(name, ".npy"), members[name])
		case err != nil:
			return nil, fmt.Errorf("%.60q: %w", name, err)
		default:
			a.arrays = append(a.arrays, array{vector: v})
		}
	}
	return a, nil
}

// addOtherType adds the fields of an array of records, or else notes that the array is not read.
func (a *archive) addOtherType(name string, data []byte) {
	fields, err := parseRecords(data)
	if err != nil {
		a.arrays = append(a.arrays, array{vector: vector{name: name}, unread: "neither plain numbers nor text"})
	}
	for _, v := range fields {
		v.name = name + "." + v.name
		a.arrays = append(a.arrays, array{vector: v})
	}
}

var errDamagedManifest = errors.New("its " + manifestName + " does not fit its arrays; convert the file again")

func (a *archive) followManifest(text []byte) error {
	if json.Unmarshal(text, &a.manifest) != nil {
		return errDamagedManifest
	}
	for _, entry := range a.Arrays {
		found, err := a.arrayOf(entry)
		if err != nil {
			return fmt.Errorf("%.60q: %w", entry.Name, err)
		}
		a.arrays = append(a.arrays, found)
	}
	return nil
}

func (a *archive) arrayOf(entry manifestEntry) (found array, err error) {
	if entry.Unread != "" {
		return array{vector: vector{name: entry.Name}, unread: entry.Unread}, nil
	}
	if found.vector, err = parseNumPy(entry.Name, a.members[entry.Values]); err != nil || entry.Ends == "" {
		return found, err
	}
	ends, err := parseNumPy("", a.members[entry.Ends])
	if err != nil || !ends.whole || len(found.shape) == 0 {
		return found, errDamagedManifest
	}
	found.ends = []int{}
	for _, end := range ends.numbers() {
		found.ends = append(found.ends, int(end))
	}
	if edges := slices.Concat([]int{0}, found.ends); !slices.IsSorted(edges) || edges[len(found.ends)] != found.shape[0] {
		return found, errors.New("its index does not fit its values; save the file again")
	}
	for _, key := range entry.Keys {
		v, err := parseNumPy(key.Name, a.members[key.Values])
		if err != nil || v.size() != len(found.ends) {
			return found, errDamagedManifest
		}
		found.keys = append(found.keys, v)
	}
	return found, nil
}

// unzip returns the names of the members, in order, and their content.
func unzip(data []byte) (names []string, members map[string][]byte, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, nil, errDamagedNumPy
	}
	left := max(uint64(mostUnpacked), uint64(len(data)))
	for _, f := range archive.File {
		if f.UncompressedSize64 > left {
			return nil, nil, errTooLarge()
		}
		left -= f.UncompressedSize64
	}
	members = map[string][]byte{}
	for _, f := range archive.File {
		names = append(names, f.Name)
		if members[f.Name], err = contentOf(f, data); err != nil {
			return nil, nil, fmt.Errorf("%.60q: %w", f.Name, errDamagedNumPy)
		}
	}
	return names, members, nil
}

// contentOf checks a member. It does not copy one that is stored as it is.
func contentOf(f *zip.File, data []byte) ([]byte, error) {
	in, err := f.Open()
	if err != nil {
		return nil, err
	}
	if f.Method != zip.Store {
		return io.ReadAll(in) // which fails past the size that was claimed
	}
	size, err := io.Copy(io.Discard, in)
	start, unplaced := f.DataOffset()
	if err != nil || unplaced != nil {
		return nil, errDamagedNumPy
	}
	return data[start : start+size], nil
}
