package spikefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v15/arrow/float16"

	"spikesweep/internal/output/table"
)

// A vector is an array, whose elements are counted by rows.
type vector struct {
	name  string
	shape []int
	// number is nil for text. whole says that the type is one of integers.
	number func(i int) float64
	text   func(i int) string
	whole  bool
}

func (v vector) size() int {
	n := 1
	for _, length := range v.shape {
		n *= length
	}
	return n
}

// flat reports whether at most one of its axes is longer than 1.
func (v vector) flat() bool { return v.size() <= 1 || v.size() == slices.Max(v.shape) }

var (
	errDamagedNumPy = errors.New("the NumPy file is damaged or cut short; save it again with numpy.save")
	errNumPyType    = errors.New(`the array is of type object, or another that is no plain number; save numbers, as with numpy.savez(FILE, t=times, i=cells)`)

	numPyType = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>=|]?)([fiubUS])(\d{1,5})['"]`)
	// A record of plain fields, none of which is an array, and one of those.
	numPyRecord = regexp.MustCompile(`'descr':\s*\[((?:\('[^']*', '[^']*'\)(?:, )?)+)\]`)
	numPyField  = regexp.MustCompile(`\('([^']*)', '([<>=|]?)(\w)(\d{0,5})[^']*'\)`)
	numPyShape  = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	byColumns   = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
)

// A numPyFile is of versions 1 to 3 of the format (NumPy's NEP 1).
type numPyFile struct {
	header string
	body   []byte
}

func openNumPy(data []byte) (f numPyFile, err error) {
	if len(data) < 12 || !bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return f, errDamagedNumPy
	}
	start, length := 10, int(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, int(binary.LittleEndian.Uint32(data[8:]))
	}
	if length > len(data)-start || !numPyShape.Match(data[start:start+length]) {
		return f, errDamagedNumPy
	}
	return numPyFile{string(data[start : start+length]), data[start+length:]}, nil
}

// parseNumPy reads an array of numbers or text. It copies nothing.
func parseNumPy(name string, data []byte) (vector, error) {
	f, err := openNumPy(data)
	if err != nil {
		return vector{}, err
	}
	dtype := numPyType.FindStringSubmatch(f.header)
	size, decode := numPyDecoder(dtype)
	if decode == nil {
		return vector{}, errNumPyType
	}
	return f.vector(name, dtype, 0, size)
}

// parseRecords reads an array of records as a vector for each field.
func parseRecords(data []byte) (fields []vector, err error) {
	f, err := openNumPy(data)
	if err != nil {
		return nil, err
	}
	list := numPyRecord.FindStringSubmatch(f.header)
	if list == nil {
		return nil, errNumPyType
	}
	declared := numPyField.FindAllStringSubmatch(list[1], -1)
	offsets := []int{0}
	for i, field := range declared {
		size, decode := numPyDecoder(field[1:])
		if decode == nil {
			return nil, errNumPyType
		}
		offsets = append(offsets, offsets[i]+size)
	}
	for i, field := range declared {
		v, err := f.vector(field[1], field[1:], offsets[i], offsets[len(declared)])
		if err != nil {
			return nil, err
		}
		fields = append(fields, v)
	}
	return fields, nil
}

// vector returns the elements that lie at an offset in every stride of bytes. It checks the shape against the bytes.
func (f numPyFile) vector(name string, dtype []string, offset, stride int) (v vector, _ error) {
	v = vector{name: name, whole: strings.Contains("iub", dtype[2])}
	for _, word := range strings.FieldsFunc(numPyShape.FindStringSubmatch(f.header)[1], func(r rune) bool { return r == ',' || r == ' ' || r == 'L' }) {
		length, err := strconv.Atoi(word)
		if err != nil || length < 0 || length > 1<<31 || v.size()*length > len(f.body)/stride {
			return v, errDamagedNumPy
		}
		v.shape = append(v.shape, length)
	}
	if v.size() > len(f.body)/stride {
		return v, errDamagedNumPy
	}
	size, decode := numPyDecoder(dtype)
	transposed, dims := len(v.shape) == 2 && byColumns.MatchString(f.header), v.shape
	element := func(i int) []byte {
		if transposed {
			i = i%dims[1]*dims[0] + i/dims[1]
		}
		return f.body[i*stride+offset:][:size]
	}
	v.text = func(i int) string {
		if x, isFloat := decode(element(i)).(float64); isFloat {
			return spellNumber(x)
		}
		return fmt.Sprint(decode(element(i)))
	}
	switch dtype[1] + dtype[2] + dtype[3] {
	case "<f8": // as most times are
		v.number = func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(element(i))) }
	default:
		v.number = func(i int) float64 {
			return reflect.ValueOf(decode(element(i))).Convert(reflect.TypeFor[float64]()).Float()
		}
	}
	if strings.Contains("US", dtype[2]) {
		v.number = nil
	}
	return v, nil
}

// numPyDecoder takes the byte order, kind and size of a type. It returns nil for one that is no plain number or text.
func numPyDecoder(dtype []string) (size int, decode func([]byte) any) {
	if dtype == nil {
		return 0, nil
	}
	var order binary.ByteOrder = binary.LittleEndian
	if dtype[1] == ">" {
		order = binary.BigEndian
	}
	switch size, _ = strconv.Atoi(dtype[3]); {
	case size > 0 && dtype[2] == "S":
		return size, func(b []byte) any { return string(bytes.TrimRight(b, "\x00")) }
	case size > 0 && dtype[2] == "U":
		return 4 * size, func(b []byte) any {
			var text []rune
			for ; len(b) > 0 && order.Uint32(b) != 0; b = b[4:] {
				text = append(text, rune(order.Uint32(b)))
			}
			return string(text)
		}
	}
	return size, map[string]func([]byte) any{
		"f8": func(b []byte) any { return math.Float64frombits(order.Uint64(b)) },
		"f4": func(b []byte) any { return table.Widen(math.Float32frombits(order.Uint32(b))) },
		"f2": func(b []byte) any { return float64(float16.FromBits(order.Uint16(b)).Float32()) },
		"i8": func(b []byte) any { return int64(order.Uint64(b)) },
		"u8": func(b []byte) any { return order.Uint64(b) },
		"i4": func(b []byte) any { return int32(order.Uint32(b)) },
		"u4": func(b []byte) any { return order.Uint32(b) },
		"i2": func(b []byte) any { return int16(order.Uint16(b)) },
		"u2": func(b []byte) any { return order.Uint16(b) },
		"i1": func(b []byte) any { return int8(b[0]) },
		"b1": func(b []byte) any { return b[0] },
		"u1": func(b []byte) any { return b[0] },
	}[dtype[2]+dtype[3]]
}
